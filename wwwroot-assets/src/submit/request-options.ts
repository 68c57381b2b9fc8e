import type { RequestOptions } from "../api-types.ts";
import { requestJson } from "../shell/http.ts";
import type { Variables } from "./variables.ts";

/** Asked just before a submission, since the default may have changed after the form was opened. */
export function loadDefaultShare(): Promise<string[]> {
  return requestJson<string[]>("api/portal/me/shares");
}

/** What goes under `metadata.portal`. Readers that equal `defaultShare` are left to the server. */
export function requestOptions(
  env: Variables,
  secrets: string[],
  share: string[],
  defaultShare: string[] | undefined,
): RequestOptions {
  const options: RequestOptions = {};
  if (Object.keys(env).length > 0) options.env = env;
  if (secrets.length > 0) options.secrets = secrets;
  if (JSON.stringify(share) !== JSON.stringify(defaultShare)) options.share = share;
  return options;
}

/**
 * Adds options to valid JSON metadata. It edits the text, because JSON.parse would round large numbers.
 * Throws an error that completes "The metadata ...".
 */
export function withOptions(metadata: string, options: RequestOptions): string {
  const members = JSON.stringify(options).slice(1, -1);
  if (!members) return metadata;

  const typed: unknown = JSON.parse(metadata || "{}");
  if (!isObject(typed) || !(typed.portal === undefined || isObject(typed.portal)))
    throw new Error(
      "and its `portal` must be objects, since variables, secrets, readers and other options are sent there.",
    );

  const { portal } = typed;
  if (portal === undefined)
    return insertMembers(metadata || "{}", metadata.indexOf("{") + 1 || 1, `"portal":{${members}}`);

  const repeated = Object.entries(options).find(([key, value]) => value !== undefined && key in portal)?.[0];
  if (repeated) throw new Error(`has \`portal.${repeated}\`, and so has the field for it: keep one.`);
  return insertMembers(metadata, startOfPortal(metadata), members);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** @param at Just after an object's opening brace. */
function insertMembers(json: string, at: number, members: string): string {
  const isEmpty = json.slice(at).trimStart().startsWith("}");
  return `${json.slice(0, at)}${members}${isEmpty ? "" : ","}${json.slice(at)}`;
}

/** The position just after the brace that opens the outermost `portal`. */
function startOfPortal(json: string): number {
  let depth = 0;
  let lastString = '""';
  for (const { 0: token, index } of json.matchAll(/"(?:\\.|[^"\\])*"|[{}[\]]/g)) {
    if (token === "{" && depth === 1 && JSON.parse(lastString) === "portal") return index + 1;
    if (token.startsWith('"')) lastString = token;
    else depth += "{[".includes(token) ? 1 : -1;
  }
  throw new Error("has no `portal`.");
}
