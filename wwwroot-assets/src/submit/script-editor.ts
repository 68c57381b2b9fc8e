import type { Editor } from "../editor.ts";
import { find, part } from "../shell/dom.ts";
import { urlOf } from "../shell/http.ts";

const endings: Record<string, string> = { sql: "sql", hql: "sql", py: "python", r: "r" };

/** Undefined if it cannot be loaded. The plain text box then stays. */
export async function loadEditor(host: HTMLElement, closed: AbortSignal): Promise<Editor | undefined> {
  const bundle: typeof import("../editor.ts") | undefined = await import(urlOf(host.dataset.editor ?? "")).catch(
    () => undefined,
  );
  const editor = bundle && !closed.aborted ? new bundle.Editor(find(host, "textarea")) : undefined;
  Object.assign(part(host, "search"), { hidden: !editor, onclick: () => editor?.search() });
  closed.addEventListener("abort", () => editor?.close());
  return editor;
}

export function languageOf(fileName: string): string {
  return endings[fileName.split(".").at(-1)?.toLowerCase() ?? ""] ?? "shell";
}
