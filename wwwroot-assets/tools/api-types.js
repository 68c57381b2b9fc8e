// Writes src/api-types.ts from the OpenAPI document of the built server. With --check, fails if that file is stale.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { compile } from "json-schema-to-typescript";

/** The schemas that the TypeScript sends or reads. Those that they refer to are generated too. */
const usedSchemas = [
  "Directory",
  "EngineLinks",
  "Error",
  "FileListing",
  "FileUpload",
  "Forecast",
  "ForecastRequest",
  "JobRequest",
  "JobStatistics",
  "JobTemplate",
  "JsonPreview",
  "LinePosition",
  "MarkdownPreview",
  "Repository",
  "ResultPage",
  "RowSet",
  "RunStatus",
  "Saved",
  "SearchResult",
  "Started",
  "TablePreview",
  "TextPreview",
  "Verdict",
  "Workflow",
];

const serverPath = join(import.meta.dirname, "../../Portal/bin/Debug/net10.0/Portal.dll");
const typesPath = join(import.meta.dirname, "../src/api-types.ts");
const command = "npm --prefix wwwroot-assets run api-types";

/** Starts a server with an empty data folder, and stops it again. */
async function downloadDocument() {
  const data = await mkdtemp(join(tmpdir(), "portal-api-types-"));
  const flags = ["--data", data, "--urls", "http://127.0.0.1:0", "--no-auth", "--no-samples"];
  const server = spawn("dotnet", [serverPath, ...flags], { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(server, "exit");
  try {
    const response = await fetch(new URL("api/openapi.json", await readUrl(server)));
    if (!response.ok) throw new Error(`The server answered ${response.status}: ${await response.text()}`);
    return await response.text();
  } finally {
    server.kill();
    await exited;
    await rm(data, { recursive: true });
  }
}

async function readUrl(server) {
  for await (const line of createInterface(server.stdout)) {
    if (line.startsWith("Open ")) return line.slice("Open ".length);
  }
  throw new Error("The server did not start. Build it with `dotnet build`.");
}

function generateTypes(documentText) {
  // Without descriptions, rewording one does not make the types stale.
  const dropDescriptions = (key, value) => (key === "description" && typeof value === "string" ? undefined : value);
  const { components } = JSON.parse(documentText, dropDescriptions);
  for (const [name, schema] of Object.entries(components.schemas)) {
    // An empty schema allows any JSON, but the generator would take it for an object.
    if (Object.keys(schema).length === 0) schema.tsType = "unknown";
    schema.title = name;
  }

  const root = { anyOf: usedSchemas.map((name) => ({ $ref: `#/components/schemas/${name}` })), components };
  return compile(root, "ApiBody", {
    additionalProperties: false,
    bannerComment: `// Generated from the OpenAPI document. Do not edit it: run \`${command}\`.`,
    style: { printWidth: 120, bracketSpacing: true },
  });
}

const types = await generateTypes(await downloadDocument());
if (!process.argv.includes("--check")) {
  await writeFile(typesPath, types);
} else if (types !== (await readFile(typesPath, "utf8"))) {
  console.error(`wwwroot-assets/src/api-types.ts does not match the API. Run \`${command}\`, and commit the result.`);
  process.exitCode = 1;
}
