import { formatSize } from "../shell/format.ts";
import { type Draft, type Problem, scriptNameOf, scriptOf, shellWord } from "./draft.ts";

export const textFields = [
  "id",
  "name",
  "user",
  "version",
  "description",
  "commandArgs",
  "setupFile",
  "email",
  "group",
  "grouping",
  "groupingInstance",
] as const;
export const numberFields = ["memory", "cpu", "timeout"] as const;
export const lineFields = ["dependencies", "configs"] as const;
const maxNumber = 2 ** 31 - 1;

/** What the page knows, beside the draft. */
export interface Context {
  user: string;
  /** The id of the job that the form started from. */
  from: string | undefined;
  maxFileBytes: number;
  maxTotalBytes: number;
  describe(field: string): { label: string; max: number };
}

/** A draft as the API takes it. The preview, the submission and the curl command are all made from this. */
export class JobRequest {
  /** The mistakes that JSON could not carry to the server, or that would cost an upload to find. The server knows the rest. */
  readonly problems: Problem[] = [];
  readonly script: { name: string; text: string } | undefined;
  readonly files: File[];
  /** The `reuse` part, if any attachments of the earlier job are kept. */
  readonly reuse: string | undefined;
  readonly #body: Record<string, unknown> = {};
  #metadata = "";

  constructor(
    private readonly draft: Draft,
    private readonly context: Context,
  ) {
    const text = scriptOf(draft);
    this.script = text ? { name: scriptNameOf(draft), text } : undefined;
    this.files = draft.attachments.filter((file) => file instanceof File);
    const kept = draft.attachments.filter((file) => !(file instanceof File)).map((file) => file.name);
    this.reuse = kept.length > 0 ? JSON.stringify({ job: context.from, attachments: kept }) : undefined;

    this.#readTexts();
    this.#readLists();
    this.#readNumbers();
    this.#readMetadata();
    this.#checkSizes();
    this.#checkNames();
  }

  /** The id that the user chose, if any. */
  get id(): string | undefined {
    return this.#body.id as string | undefined;
  }

  json(id = this.id): string {
    return this.#jsonWith({ id });
  }

  /** With the files' names, so that a bad one costs no upload. */
  previewJson(): string {
    return this.#jsonWith({ scriptName: this.script?.name, attachmentNames: this.files.map((file) => file.name) });
  }

  form(id: string): FormData {
    const form = new FormData();
    form.append("request", new Blob([this.json(id)], { type: "application/json" }));
    if (this.reuse) form.append("reuse", this.reuse);
    if (this.script) form.append("attachment", new Blob([this.script.text]), this.script.name);
    for (const file of this.files) form.append("attachment", file);
    return form;
  }

  #jsonWith(more: Record<string, unknown>): string {
    const json = JSON.stringify({ ...this.#body, ...more }, null, 2);
    // Put in as it was typed: parsed and written again, its large numbers would lose digits.
    return this.#metadata ? `${json.slice(0, -2)},\n  "metadata": ${this.#metadata}\n}` : json;
  }

  #readTexts(): void {
    for (const field of textFields) this.#body[field] = this.#text(field) || undefined;
    this.#body.user ??= this.context.user;
    this.#body.version ??= "1";
    this.#body.commandArgs ??= this.script && shellWord(this.script.name);
    if (this.draft.texts.disableLogArchival) this.#body.disableLogArchival = true;
    if (!this.draft.texts.name?.trim()) this.#complain("name", "is required: give the job one.");
  }

  #readLists(): void {
    const { clusterCriteria, lists, texts } = this.draft;
    this.#body.clusterCriterias = clusterCriteria.filter((tags) => tags.length > 0).map((tags) => ({ tags }));
    const linesOf = (field: string) => (texts[field] ?? "").split("\n").flatMap((line) => line.trim() || []);
    const all = [...Object.entries(lists), ...lineFields.map((field) => [field, linesOf(field)] as const)];
    for (const [field, entries] of all) if (entries.length > 0) this.#body[field] = entries;
  }

  #readNumbers(): void {
    for (const field of numberFields) {
      const text = this.#text(field);
      if (/^\d+$/.test(text) && Number(text) <= maxNumber) this.#body[field] = Number(text);
      else if (text) this.#complain(field, `must be a whole number from 1 to ${maxNumber.toLocaleString("en")}.`);
    }
  }

  #readMetadata(): void {
    const text = this.#text("metadata");
    try {
      if (text) JSON.parse(text);
      this.#metadata = text;
    } catch (error) {
      this.#complain("metadata", `is not valid JSON. ${(error as SyntaxError).message}.`);
    }
  }

  #checkSizes(): void {
    const { maxFileBytes, maxTotalBytes } = this.context;
    const { attachments } = this.draft;
    const scriptBytes = this.script ? new Blob([this.script.text]).size : 0;
    const total = attachments.reduce((sum, file) => sum + file.size, scriptBytes);
    const large = attachments.find((file) => file.size > maxFileBytes);
    const tooLarge = (field: string, what: string, most: number) => {
      const message = `${what} over the limit of ${formatSize(most)}. Name large files under “Dependencies” instead.`;
      this.problems.push({ field, message });
    };

    if (scriptBytes > maxFileBytes) tooLarge("script", "The script is", maxFileBytes);
    else if (large) tooLarge("attachments", `\`${large.name}\` is`, maxFileBytes);
    else if (total > maxTotalBytes) tooLarge("attachments", "Together the files are", maxTotalBytes);
  }

  #checkNames(): void {
    const garbled = [this.script, ...this.files].find((file) => file?.name.includes("%22"));
    if (garbled) {
      const message = `A form cannot tell \`%22\` from a quote: rename \`${garbled.name}\`.`;
      this.problems.push({ field: garbled === this.script ? "script" : "attachments", message });
    }
    if (this.draft.attachments.some((file) => file.name === this.script?.name)) {
      this.#complain("script", `and an attachment are both named \`${this.script?.name}\`: rename or remove one.`);
    }
  }

  /** Empty when it is too long. */
  #text(field: string): string {
    const typed = this.draft.texts[field] ?? "";
    // The last space of the arguments may be an escaped one.
    const text = field === "commandArgs" && /\S/.test(typed) ? typed : typed.trim();
    const { max } = this.context.describe(field);
    if (text.length <= max) return text;

    const [length, most] = [text.length, max].map((count) => count.toLocaleString("en"));
    const remedy = field === "commandArgs" ? "put long text in the script box" : "shorten it";
    this.#complain(field, `has ${length} characters, and may have ${most}: ${remedy}.`);
    return "";
  }

  #complain(field: string, what: string): void {
    this.problems.push({ field, message: `“${this.context.describe(field).label}” ${what}` });
  }
}
