import type { Attachment, JobTemplate } from "../api-types.ts";
import { request, requestJson } from "../shell/http.ts";
import type { Draft } from "./draft.ts";
import { chipFields, lineFields, numberFields, textFields } from "./job-request.ts";
import { sequenceTexts } from "./sequence-options.ts";
import { formatVariables } from "./variables.ts";

const scriptName = /\.(sh|bash|sql|hql|py|r|pig|scala)$/i;
const dataName = /\.(csv|tsv|tab|txt|json|xml|ya?ml|properties|conf|log|md)$/i;
const maxScriptBytes = 4 << 20;

/** The form for "Edit and run": an earlier job's request, with its script back in the script box. */
export async function draftOf(jobId: string): Promise<Draft> {
  const job = `api/portal/jobs/${encodeURIComponent(jobId)}`;
  const template = await requestJson<JobTemplate>(`${job}/template`);
  const earlier = template.request;

  const texts: Draft["texts"] = {
    metadata: template.metadataText ?? "",
    env: formatVariables(template.options.env ?? {}),
    ...sequenceTexts(template.options),
    disableLogArchival: earlier.disableLogArchival ? "on" : "",
  };
  for (const field of [...textFields, ...numberFields]) texts[field] = String(earlier[field] ?? "");
  for (const field of lineFields) texts[field] = earlier[field]?.join("\n") ?? "";
  const { secrets, share } = template.options;
  const lists: Draft["lists"] = { secrets: secrets ?? [] };
  if (share) lists.share = share;
  for (const field of chipFields) lists[field] = earlier[field] ?? [];

  let { attachments } = template;
  const script = findScript(attachments, earlier.commandArgs ?? "");
  const text = script && (await editableText(`${job}/attachments/${encodeURIComponent(script.name)}`));
  if (script && text) {
    texts.script = text;
    texts.scriptName = script.name;
    attachments = attachments.filter((file) => file !== script);
  }

  const clusterCriteria = earlier.clusterCriterias.map((criterion) => criterion.tags ?? []);
  return { texts, lists, clusterCriteria, attachments };
}

/** Of the attachments that the arguments name, the first with a script's ending, or else the first that is not data. */
function findScript(attachments: Attachment[], words: string): Attachment | undefined {
  const named = attachments
    .filter(({ name, size }) => size <= maxScriptBytes && words.includes(name))
    .sort((a, b) => words.indexOf(a.name) - words.indexOf(b.name));
  return named.find(({ name }) => scriptName.test(name)) ?? named.find(({ name }) => !dataName.test(name));
}

/**
 * Undefined for a file that the script box would not give back byte for byte, or that cannot be read. It stays an
 * attachment.
 */
async function editableText(path: string): Promise<string | undefined> {
  try {
    const bytes = await (await request(path)).arrayBuffer();
    const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    return text.endsWith("\n") && /\S/.test(text) && !text.includes("\r") && !text.includes("\0") ? text : undefined;
  } catch {
    return undefined;
  }
}
