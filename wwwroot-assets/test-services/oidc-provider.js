// A real OpenID provider for the sign-in tests. It prints its address, reads its set-up as one line of JSON, and
// runs until its input closes. Under /test, a test defines accounts and has tokens issued.
import { once } from "node:events";
import { createServer } from "node:http";
import { createInterface } from "node:readline";
import { json, text } from "node:stream/consumers";
import Provider from "oidc-provider";

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");

// Another host name than Portal's, so that the browser treats the two as different sites.
const issuer = `http://localhost:${server.address().port}`;
console.log(`issuer ${issuer}`);

const input = createInterface({ input: process.stdin }).on("close", () => process.exit());
const { portals, secret, key, method } = JSON.parse((await once(input, "line"))[0]);
const accounts = new Map();
const page = (body) => `<!DOCTYPE html><title>Provider</title><link rel="icon" href="data:,">${body}`;

const provider = new Provider(issuer, {
  clients: ["portal", "other"].map((id) => ({
    client_id: id,
    client_secret: secret,
    token_endpoint_auth_method: method,
    grant_types: ["authorization_code", "client_credentials"],
    redirect_uris: portals.map((portal) => `${portal}signin-oidc`),
    post_logout_redirect_uris: portals.map((portal) => `${portal}signout-callback-oidc`),
  })),
  clientAuthMethods: [method],
  jwks: { keys: [key] },
  pkce: { required: () => true },
  claims: { openid: ["sub"], profile: ["preferred_username", "realm_access", "sid"], email: ["email"] },
  conformIdTokenClaims: false,
  findAccount: (_, sub) => ({ accountId: sub, claims: (use) => ({ sub, ...accounts.get(sub)?.[use] }) }),
  features: {
    devInteractions: { enabled: false },
    clientCredentials: { enabled: true },
    introspection: { enabled: true, allowedPolicy: () => true },
    revocation: { enabled: true },
    resourceIndicators: {
      getResourceServerInfo: (_, resource) => ({
        scope: "",
        audience: resource.split(":")[1],
        accessTokenFormat: "jwt",
      }),
    },
    rpInitiatedLogout: {
      logoutSource(context, form) {
        context.body = page(`${form}<button form="op.logoutForm" name="logout" value="yes">Leave</button>`);
      },
    },
  },
});

function grant(accountId, clientId) {
  const granted = new provider.Grant({ accountId, clientId });
  granted.addOIDCScope("openid profile email");
  return granted.save();
}

async function interact(request, response) {
  if (request.method === "GET") {
    const buttons = '<button>Continue</button><button name="cancel">Cancel</button>';
    response.setHeader("Content-Type", "text/html");
    return response.end(page(`<form method="post"><input name="account" aria-label="Account">${buttons}</form>`));
  }
  const form = new URLSearchParams(await text(request));
  const accountId = form.get("account");
  const result = form.has("cancel")
    ? { error: "access_denied" }
    : { login: { accountId }, consent: { grantId: await grant(accountId, "portal") } };
  return provider.interactionFinished(request, response, result);
}

const controls = {
  "/test/account": ({ sub, claims }) => void accounts.set(sub, claims),
  "/test/opaque-token": async ({ sub, clientId }) =>
    new provider.AccessToken({
      accountId: sub,
      client: await provider.Client.find(clientId),
      grantId: await grant(sub, clientId),
      scope: "openid profile",
    }).save(),
};

const protocol = provider.callback();
server.on("request", async (request, response) => {
  if (request.url in controls) response.end(await controls[request.url](await json(request)));
  else if (request.url.startsWith("/interaction/")) await interact(request, response);
  else protocol(request, response);
});
console.log("ready");
