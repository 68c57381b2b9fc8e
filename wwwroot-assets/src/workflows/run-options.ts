import type { Problem, RequestOptions } from "../api-types.ts";
import { find, prose } from "../shell/dom.ts";
import { loadDefaultShare, requestOptions } from "../submit/request-options.ts";
import { RowReader } from "../submit/row-reader.ts";
import { readSequence, sequenceTexts, type Texts } from "../submit/sequence-options.ts";
import { TagField } from "../submit/tag-field.ts";
import { parseVariables } from "../submit/variables.ts";
import type { UploadField } from "./upload-field.ts";

const typingPauseMilliseconds = 150;

/** Runs RunOptions.razor: all that a run asks for besides its inputs. */
export class RunOptions {
  readonly #lists = new Map<string, TagField>();
  readonly #boxes: HTMLInputElement[];
  readonly #rows: RowReader;
  #timer: number | undefined;

  /** @param firstInput The input that a list or a range fills, unless the user names another. */
  constructor(
    private readonly root: HTMLElement,
    private readonly uploads: UploadField[],
    private readonly firstInput: string,
  ) {
    for (const host of root.querySelectorAll<HTMLElement>("[data-run-list]")) {
      const { runList = "", completions, value = "[]" } = host.dataset;
      const field = new TagField(host, completions);
      field.input.id = `run-${runList}`;
      field.value = JSON.parse(value);
      // Enter confirms a name, and must not also start the run.
      field.input.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
      this.#lists.set(runList, field);
    }

    this.#rows = new RowReader(root);
    this.#boxes = [...root.querySelectorAll<HTMLInputElement>("[name]")];
    const earlier = sequenceTexts(JSON.parse(root.dataset.options ?? "{}"));
    for (const box of this.#boxes) box.value = earlier[box.name] ?? "";
  }

  /** The lists of names, for a draft. */
  get lists(): Record<string, string[]> {
    return Object.fromEntries([...this.#lists].map(([name, field]) => [name, field.value]));
  }

  set lists(lists: Record<string, string[]>) {
    for (const [name, field] of this.#lists) field.value = lists[name] ?? field.value;
  }

  /** Call it after any edit of the form, since its uploads may be the rows. */
  preview(): void {
    for (const field of this.uploads) field.allowSeveral(this.#texts.batch === "files");

    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#readSequence(), typingPauseMilliseconds);
  }

  /** The form's further fields: `metadata.portal`, and the inputs that come from jobs. Throws for a mistake. */
  async read(): Promise<[string, string][]> {
    const list = (name: string) => this.#lists.get(name)?.value ?? [];
    const defaultShare = await loadDefaultShare();
    const { sequence, problems } = await this.#readSequence();
    if (problems[0]) throw new Error(problems[0].message);

    const options = {
      ...requestOptions(this.#readVariables(), list("secrets"), list("share"), defaultShare),
      ...sequence,
    };
    const fields = this.#readJobFiles();
    return Object.keys(options).length > 0 ? [["metadata.portal", JSON.stringify(options)], ...fields] : fields;
  }

  get #texts(): Texts {
    return Object.fromEntries(this.#boxes.map((box) => [box.name, box.value]));
  }

  async #readSequence(): Promise<{ sequence: RequestOptions; problems: Problem[] }> {
    const texts = this.#texts;
    const problems: Problem[] = [];
    const filesOf = (input: string) => this.uploads.find(({ id }) => id === input)?.value.map(({ name }) => name) ?? [];
    const defaultName = texts.batch === "files" ? (this.uploads[0]?.id ?? "") : this.firstInput;
    const batch = await this.#rows.read(texts, defaultName, filesOf, problems);
    const sequence = { ...readSequence(texts, problems), ...(batch ? { batch } : {}) };

    for (const field of this.root.querySelectorAll<HTMLElement>("[data-field]")) {
      const message = problems.find((problem) => problem.field === field.dataset.field)?.message;
      find(field, ".field-error").replaceChildren(...(message ? prose(message) : []));
    }

    return { sequence, problems };
  }

  #readJobFiles(): [string, string][] {
    const lines = find<HTMLTextAreaElement>(this.root, "#run-job-files").value.split("\n");
    return lines
      .filter((line) => line.trim())
      .map((line) => {
        const [, input, address] = /^\s*([^=]+?)\s*=\s*(job:.*?)\s*$/.exec(line) ?? [];
        if (!input || !address) throw new Error("Write each line of “Files from other jobs” as `INPUT=job:ID/PATH`.");
        return [input, address];
      });
  }

  #readVariables(): Record<string, string> {
    try {
      return parseVariables(this.root.querySelector<HTMLTextAreaElement>("#run-env")?.value ?? "");
    } catch (error) {
      throw new Error(`“Variables” ${(error as Error).message}`);
    }
  }
}
