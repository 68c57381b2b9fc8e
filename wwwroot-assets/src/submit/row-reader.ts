import type { BatchRequest, Problem, RowSet } from "../api-types.ts";
import { find, part, prose } from "../shell/dom.ts";
import { isRefusal, requestJson } from "../shell/http.ts";
import { type Texts, wholeNumber } from "./sequence-options.ts";

const rowsShown = 3;
const maxShownLength = 200;

/** Runs BatchFields.razor. The server reads the rows, so that the form and the command line agree on them. */
export class RowReader {
  readonly #table: HTMLInputElement;
  readonly #name: HTMLInputElement;
  readonly #status: HTMLElement;
  #last: { address: string; body: string | File; rows: Promise<RowSet> } | undefined;
  #shown = "";

  constructor(root: HTMLElement) {
    this.#table = find(root, "#field-rowTable");
    this.#name = find(root, "#field-rowName");
    this.#status = part(root, "rows");
  }

  /**
   * Undefined for a single job, and after adding a problem. It also shows how many rows there are.
   * @param defaultName What the values are called if the box for that is empty.
   * @param filesOf The names of the files that can each have a row.
   */
  async read(
    texts: Texts,
    defaultName: string,
    filesOf: (name: string) => string[],
    problems: Problem[],
  ): Promise<BatchRequest | undefined> {
    this.#name.placeholder = defaultName;
    const name = texts.rowName?.trim() || defaultName;
    try {
      const set = texts.batch ? await this.#rowsOf(texts, name, filesOf) : undefined;
      this.#show(set ? describe(set) : "");
      if (!set) return undefined;

      const parallel = wholeNumber(texts, "parallel", problems);
      return {
        rows: set.rows,
        ...(parallel === undefined ? {} : { parallel }),
        ...(texts.batch === "files" ? { fileColumn: name } : {}),
      };
    } catch (error) {
      this.#show("");
      problems.push({ field: "batch", message: (error as Error).message });
      return undefined;
    }
  }

  #rowsOf(texts: Texts, name: string, filesOf: (name: string) => string[]): Promise<RowSet> | RowSet {
    const table = this.#table.files?.[0];
    if (texts.batch === "list") return this.#ask("list", name, texts.rowList ?? "");
    if (texts.batch === "range") return this.#ask("range", name, texts.rowRange ?? "");
    if (texts.batch === "table" && table) return this.#ask("table", table.name, table);
    if (texts.batch === "table") throw new Error("Choose the table whose rows to run.");

    const rows = filesOf(name).map((file) => ({ [name]: file }));
    if (rows.length === 0) throw new Error("Attach the files to run it for.");
    return { rows, notes: [] };
  }

  /** The preview is refreshed often, so the last answer is kept, unless it was an outage. */
  #ask(from: string, name: string, body: string | File): Promise<RowSet> {
    const address = `api/portal/batches/rows?${new URLSearchParams({ from, name })}`;
    if (this.#last?.address === address && this.#last.body === body) return this.#last.rows;

    const rows = requestJson<RowSet>(address, { method: "POST", body }).catch((error) => {
      if (!isRefusal(error)) this.#last = undefined;
      throw error;
    });
    this.#last = { address, body, rows };
    return rows;
  }

  #show(text: string): void {
    if (text !== this.#shown) this.#status.replaceChildren(...prose(text));
    this.#shown = text;
  }
}

function describe({ rows, notes }: RowSet): string {
  const first = rows.slice(0, rowsShown).map((row) =>
    Object.entries(row)
      .map(([name, value]) => `${name}=${value}`)
      .join(", ")
      .slice(0, maxShownLength),
  );
  const count = rows.length === 1 ? "1 row" : `${rows.length.toLocaleString("en")} rows`;
  return [`${count}: ${first.join("; ")}${rows.length > rowsShown ? "; …" : "."}`, ...notes].join(" ");
}
