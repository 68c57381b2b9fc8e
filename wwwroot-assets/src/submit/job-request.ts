import type {
  BatchRequest,
  ForecastRequest,
  JobRequest as JobRequestBody,
  Problem,
  ScriptSettings,
} from "../api-types.ts";
import { formatSize } from "../shell/format.ts";
import { tooLarge } from "../storage/picked-files.ts";
import { type Draft, scriptArgumentsOf, scriptNameOf, scriptOf } from "./draft.ts";
import { requestOptions, withOptions } from "./request-options.ts";
import { readSequence } from "./sequence-options.ts";
import { parseVariables, type Variables } from "./variables.ts";

/** The names of the request's fields that take a `T`. */
type FieldOf<T> = {
  [Name in keyof JobRequestBody]-?: T extends JobRequestBody[Name] ? Name : never;
}[keyof JobRequestBody];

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
] as const satisfies FieldOf<string>[];
export const numberFields = ["memory", "cpu", "timeout"] as const satisfies FieldOf<number>[];
/** Lists that are typed one entry to a line. */
export const lineFields = ["dependencies", "configs"] as const satisfies FieldOf<string[]>[];
/** Lists that are shown as chips. */
export const chipFields = ["commandCriteria", "tags", "applications"] as const satisfies FieldOf<string[]>[];

const maxNumber = 2 ** 31 - 1;

/** The preview is sent after every edit, so it gets only the first rows. */
const previewedRows = 3;

/** What the page knows, beside the draft. */
export interface Context {
  user: string;
  /** The id of the job that the form started from. */
  from: string | undefined;

  /** Whom the user shares new jobs with. */
  defaultShare: string[];
  /** What the command that the last preview chose says of its script. */
  script?: ScriptSettings;
  maxFileBytes: number;
  maxTotalBytes: number;
  describe(field: string): { label: string; max: number };
}

/** A draft as the API takes it. The preview, the submission and the curl command are all made from this. */
export class JobRequest {
  /** The mistakes that the server cannot find before the upload, or that valid JSON cannot express. */
  readonly problems: Problem[] = [];
  readonly script: { name: string; text: string } | undefined;
  readonly files: File[];
  /** The `reuse` part, if any attachments of the earlier job are kept. */
  readonly reuse: string | undefined;
  readonly #body: JobRequestBody = { name: "", user: "", version: "", clusterCriterias: [], commandCriteria: [] };
  #metadata = "";
  /** With only the first rows of a batch. */
  #previewMetadata = "";

  constructor(
    private readonly draft: Draft,
    private readonly context: Context,
    readonly batch?: BatchRequest,
  ) {
    const text = scriptOf(draft);
    this.script = text ? { name: scriptNameOf(draft, context.script), text } : undefined;
    this.files = draft.attachments.filter((file) => file instanceof File);
    const kept = draft.attachments.filter((file) => !(file instanceof File) && !file.source).map((file) => file.name);
    this.reuse = kept.length > 0 ? JSON.stringify({ job: context.from, attachments: kept }) : undefined;

    this.#readTexts();
    this.#readLists();
    this.#readNumbers();
    this.#readMetadata();
    this.#readOptions();
    this.#checkSizes();
    this.#checkNames();
  }

  /** An address for this request. It names the job that the request was copied from, whose rights it keeps. */
  addressAt(path: string, parameters: Record<string, string> = {}): string {
    const { from } = this.context;
    const query = new URLSearchParams(from ? { ...parameters, from } : parameters).toString();
    return query ? `${path}?${query}` : path;
  }

  /** The id that the user chose, if any. */
  get id(): string | undefined {
    return this.#body.id ?? undefined;
  }

  json(id = this.id): string {
    return this.#serialize({ ...this.#body, id }, this.#metadata);
  }

  /** Includes the files' names, so that the server can refuse a bad one before the upload. */
  forecastJson(formProblem?: Problem): string {
    return this.#serialize(
      {
        ...this.#body,
        scriptName: this.script?.name,
        scriptText: this.#scriptToCheck(),
        attachmentNames: this.files.map((file) => file.name),
        formProblem: formProblem?.message,
        rowCount: this.batch?.rows.length,
      },
      this.#previewMetadata,
    );
  }

  form(id: string): FormData {
    const form = new FormData();
    form.append("request", new Blob([this.json(id)], { type: "application/json" }));
    if (this.reuse) form.append("reuse", this.reuse);
    if (this.script) form.append("attachment", new Blob([this.script.text]), this.script.name);
    for (const file of this.files) form.append("attachment", file);
    return form;
  }

  /** The preview is sent often, so a long script is checked only when it is submitted. */
  #scriptToCheck(): string | undefined {
    const text = this.script?.text ?? "";
    return this.context.script?.sql && text.length < 100_000 && text.includes("{{") ? text : undefined;
  }

  #serialize(body: JobRequestBody | ForecastRequest, metadata: string): string {
    const json = JSON.stringify(body, null, 2);
    // The metadata is inserted as typed, because JSON.parse would round its large numbers.
    return metadata ? `${json.slice(0, -2)},\n  "metadata": ${metadata}\n}` : json;
  }

  #readTexts(): void {
    for (const field of textFields) {
      const text = this.#text(field);
      if (text) this.#body[field] = text;
    }
    this.#body.user ||= this.context.user;
    this.#body.version ||= "1";
    this.#body.commandArgs ??= this.script && scriptArgumentsOf(this.draft, this.context.script);
    if (this.draft.texts.disableLogArchival) this.#body.disableLogArchival = true;
    if (!this.draft.texts.name?.trim()) this.#addProblem("name", "is required: give the job one.");
  }

  #readLists(): void {
    const { clusterCriteria, lists, texts } = this.draft;
    this.#body.clusterCriterias = clusterCriteria.filter((tags) => tags.length > 0).map((tags) => ({ tags }));
    for (const field of chipFields) {
      const entries = lists[field] ?? [];
      if (entries.length > 0) this.#body[field] = entries;
    }
    for (const field of lineFields) {
      const lines = (texts[field] ?? "").split("\n");
      const entries = lines.map((line) => line.trim()).filter((line) => line !== "");
      if (field === "dependencies") entries.push(...this.#storedAddresses());
      if (entries.length > 0) this.#body[field] = entries;
    }
  }

  #storedAddresses(): string[] {
    return this.draft.attachments.flatMap((file) => (file instanceof File ? [] : (file.address ?? [])));
  }

  #readNumbers(): void {
    for (const field of numberFields) {
      const text = this.#text(field);
      if (/^\d+$/.test(text) && Number(text) <= maxNumber) this.#body[field] = Number(text);
      else if (text) this.#addProblem(field, `must be a whole number from 1 to ${maxNumber.toLocaleString("en")}.`);
    }
  }

  #readMetadata(): void {
    const text = this.#text("metadata");
    try {
      if (text) JSON.parse(text);
      this.#metadata = text;
    } catch (error) {
      this.#addProblem("metadata", `is not valid JSON. ${(error as SyntaxError).message}.`);
    }
  }

  #readOptions(): void {
    const { user, defaultShare } = this.context;
    const { secrets = [], share = defaultShare } = this.draft.lists;
    // Another owner has another default, which the field does not show.
    const isForAnother = this.#body.user !== user;
    const options = requestOptions(this.#readVariables(), secrets, share, isForAnother ? undefined : defaultShare);
    Object.assign(options, readSequence(this.draft.texts, this.problems));
    const { batch } = this;
    const start = batch && { ...batch, rows: batch.rows.slice(0, previewedRows) };
    try {
      this.#previewMetadata = withOptions(this.#metadata, { ...options, batch: start });
      this.#metadata = withOptions(this.#metadata, { ...options, batch });
    } catch (error) {
      this.#addProblem("metadata", (error as Error).message);
    }
  }

  #readVariables(): Variables {
    try {
      return parseVariables(this.draft.texts.env ?? "");
    } catch (error) {
      this.#addProblem("env", (error as Error).message);
      return {};
    }
  }

  /** A large attachment goes into the user's files, but then every row of a batch would get it. */
  #checkSizes(): void {
    const limit = formatSize(this.context.maxFileBytes);
    if (this.script && new Blob([this.script.text]).size > this.context.maxFileBytes)
      this.problems.push({
        field: "script",
        message: `The script is over the limit of ${limit}: attach it as a file.`,
      });

    if (
      this.draft.texts.batch === "files" &&
      tooLarge(this.draft.attachments, this.context).length + this.#storedAddresses().length > 0
    ) {
      const message = `A job for each file takes attachments of up to ${limit}, and ${formatSize(this.context.maxTotalBytes)} in all. For larger ones, name their folder under “Dependencies”, and list their names.`;
      this.problems.push({ field: "attachments", message });
    }
  }

  #checkNames(): void {
    const ambiguous = [this.script, ...this.files].find((file) => file?.name.includes("%22"));
    if (ambiguous) {
      const message = `A form cannot tell \`%22\` from a quote: rename \`${ambiguous.name}\`.`;
      this.problems.push({ field: ambiguous === this.script ? "script" : "attachments", message });
    }
    if (this.draft.attachments.some((file) => file.name === this.script?.name)) {
      this.#addProblem("script", `and an attachment are both named \`${this.script?.name}\`: rename or remove one.`);
    }
  }

  /** The field's text. If it is too long, this adds a problem and returns nothing. */
  #text(field: string): string {
    const typed = this.draft.texts[field] ?? "";
    // The last space of the arguments may be an escaped one.
    const text = field === "commandArgs" && /\S/.test(typed) ? typed : typed.trim();
    const { max } = this.context.describe(field);
    if (text.length <= max) return text;

    const [length, most] = [text.length, max].map((count) => count.toLocaleString("en"));
    const remedy = field === "commandArgs" ? "put long text in the script box" : "shorten it";
    this.#addProblem(field, `has ${length} characters, and may have ${most}: ${remedy}.`);
    return "";
  }

  #addProblem(field: string, what: string): void {
    this.problems.push({ field, message: `“${this.context.describe(field).label}” ${what}` });
  }
}
