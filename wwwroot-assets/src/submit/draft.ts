import type { ScriptSettings } from "../api-types.ts";
import type { PickedFile } from "../storage/picked-files.ts";

/** The form as it stands, mistakes included. */
export interface Draft {
  /** The text of each box, by the field's name in the API. */
  texts: Record<string, string>;
  lists: Record<string, string[]>;
  clusterCriteria: string[][];
  attachments: readonly PickedFile[];
  /** The id under which this very draft was sent without an answer. Sending it again cannot make a second job. */
  attemptId?: string;
}

export const emptyDraft: Draft = { texts: {}, lists: {}, clusterCriteria: [], attachments: [] };

export function withDependency(draft: Draft, address: string | undefined): Draft {
  const lines = (draft.texts.dependencies ?? "").split("\n").filter(Boolean);
  if (!address || lines.includes(address)) return draft;

  return { ...draft, attemptId: undefined, texts: { ...draft.texts, dependencies: [...lines, address].join("\n") } };
}

/** @param settings What the chosen command says of its script. */
export function scriptNameOf(draft: Draft, settings?: ScriptSettings): string {
  return draft.texts.scriptName?.trim() || (settings?.name ?? "script.sh");
}

/** The arguments that run the script, also under another name than the command's. */
export function scriptArgumentsOf(draft: Draft, settings?: ScriptSettings): string {
  const word = shellWord(scriptNameOf(draft, settings));
  return settings ? settings.args.replaceAll(settings.name, () => word) : word;
}

/** The script as it is attached, or "" for none. It ends with a line break, as it must in a shell's here-document. */
export function scriptOf(draft: Draft): string {
  const text = draft.texts.script ?? "";
  if (!/\S/.test(text)) return "";
  return text.endsWith("\n") ? text : `${text}\n`;
}

/** Quotes a value as one shell word, where it needs it. */
export function shellWord(value: string): string {
  return /^[\w./:,=+@%-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`;
}
