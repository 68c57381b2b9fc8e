import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { asCurl } from "./curl.ts";
import { type Draft, emptyDraft } from "./draft.ts";
import { type Context, JobRequest } from "./job-request.ts";

const context: Context = {
  user: "ann",
  from: "earlier-job",
  defaultShare: [],
  maxFileBytes: Infinity,
  maxTotalBytes: Infinity,
  describe: (field) => ({ label: field, max: Infinity }),
};

/** Runs the draft's command with the real bash and curl, and returns what a server received. */
async function runCommand(draft: Partial<Draft>): Promise<{ authorization: string | null; form: FormData }> {
  const request = new JobRequest({ ...emptyDraft, ...draft }, context);
  const folder = await mkdtemp(join(tmpdir(), "portal-curl-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const file of request.files) await writeFile(join(folder, file.name), await file.text());

  let received = new Response();
  const server = createServer(async (incoming, outgoing) => {
    received = new Response(await buffer(incoming), { headers: incoming.headers as Record<string, string> });
    outgoing.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());

  const { port } = server.address() as AddressInfo;
  await writeFile(join(folder, "command.sh"), asCurl(request, `http://127.0.0.1:${port}/api/v3/jobs`));
  const env = { PATH: process.env.PATH, PORTAL_TOKEN: "the-token" };
  await promisify(execFile)("bash", ["command.sh"], { cwd: folder, env });
  return { authorization: received.headers.get("authorization"), form: await received.formData() };
}

test("the request arrives as typed, with the token from the environment", async () => {
  const texts = { name: "it's $HOME", commandArgs: '-c "echo `echo x`"' };

  const { authorization, form } = await runCommand({ texts });

  expect(authorization).toBe("Bearer the-token");
  expect(JSON.parse(form.get("request") as string)).toMatchObject(texts);
});

test.each([
  ["holds the here-document's end mark", "SCRIPT\nSCRIPT_2\necho $HOME\n"],
  ["is longer than an argument may be", "echo 1\n".repeat(30_000)],
])("a script that %s arrives whole", async (_, script) => {
  const { form } = await runCommand({ texts: { script } });

  expect(await (form.get("attachment") as File).text()).toBe(script);
});

test("files arrive under names that mean something to curl or the shell", async () => {
  const names = ["a;type=b,c.csv", "it's $1.txt", "-"];

  const { form } = await runCommand({ attachments: names.map((name) => new File(["text"], name)) });

  expect(form.getAll("attachment")).toMatchObject(names.map((name) => ({ name, size: 4 })));
});

test("the earlier job's files are named, not sent", async () => {
  const { form } = await runCommand({ attachments: [{ name: "it's.csv", size: 1 }] });

  expect(JSON.parse(form.get("reuse") as string)).toEqual({ job: "earlier-job", attachments: ["it's.csv"] });
  expect(form.has("attachment")).toBe(false);
});
