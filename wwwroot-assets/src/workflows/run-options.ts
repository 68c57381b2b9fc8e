import { loadDefaultShare, requestOptions } from "../submit/request-options.ts";
import { TagField } from "../submit/tag-field.ts";
import { parseVariables } from "../submit/variables.ts";

/** Runs RunOptions.razor: a run's readers, variables and secrets. */
export class RunOptions {
  readonly #lists = new Map<string, TagField>();

  constructor(private readonly root: HTMLElement) {
    for (const host of root.querySelectorAll<HTMLElement>("[data-run-list]")) {
      const { runList = "", completions, value = "[]" } = host.dataset;
      const field = new TagField(host, completions);
      field.input.id = `run-${runList}`;
      field.value = JSON.parse(value);
      // Enter confirms a name, and must not also start the run.
      field.input.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
      this.#lists.set(runList, field);
    }
  }

  /** The form's `metadata.portal` field, or "" for none. Throws if the variables cannot be read. */
  async read(): Promise<string> {
    const list = (name: string) => this.#lists.get(name)?.value ?? [];
    const defaultShare = await loadDefaultShare();
    const options = requestOptions(this.#readVariables(), list("secrets"), list("share"), defaultShare);
    return Object.keys(options).length > 0 ? JSON.stringify(options) : "";
  }

  #readVariables(): Record<string, string> {
    try {
      return parseVariables(this.root.querySelector<HTMLTextAreaElement>("#run-env")?.value ?? "");
    } catch (error) {
      throw new Error(`“Variables” ${(error as Error).message}`);
    }
  }
}
