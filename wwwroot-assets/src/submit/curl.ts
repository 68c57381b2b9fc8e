import { shellWord } from "./draft.ts";
import type { JobRequest } from "./job-request.ts";

/**
 * A shell command that submits the request. Long text goes in here-documents, because one argument may hold only
 * 128 KB. The token comes from `PORTAL_TOKEN`, so that the command is safe to pass on.
 */
export function asCurl(request: JobRequest, url: string): string {
  const documents = [hereDocument("", "REQUEST", `${request.json()}\n`)];
  const parts = ["-F 'request=<-;type=application/json'"];
  if (request.reuse) parts.push(`--form-string ${shellWord(`reuse=${request.reuse}`)}`);
  if (request.script) {
    parts.push(`-F ${shellWord(`attachment=@/dev/fd/3;filename=${curlWord(request.script.name)}`)}`);
    documents.push(hereDocument("3", "SCRIPT", request.script.text));
  }
  for (const file of request.files) parts.push(`-F ${shellWord(`attachment=@${curlWord(`./${file.name}`)}`)}`);

  const command = [
    `curl --silent --show-error --fail-with-body --include ${shellWord(url)}`,
    '-H "Authorization: Bearer $PORTAL_TOKEN"',
    ...parts,
    documents.map((document) => document.redirection).join(" "),
  ];
  return `${command.join(" \\\n  ")}\n${documents.map((document) => document.body).join("")}`;
}

/** Within a form part, curl reads `;` and `,` as its own unless they are in double quotes. */
function curlWord(value: string): string {
  return `"${value.replace(/["\\]/g, "\\$&")}"`;
}

function hereDocument(descriptor: string, name: string, text: string): { redirection: string; body: string } {
  // A line of the text that equalled the end mark would turn the rest into commands.
  const lines = new Set(text.split("\n"));
  let mark = name;
  for (let count = 2; lines.has(mark); count++) mark = `${name}_${count}`;
  return { redirection: `${descriptor}<<'${mark}'`, body: `${text}${mark}\n` };
}
