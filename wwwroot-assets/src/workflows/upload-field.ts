import { announceEdit, create, find, iconButton } from "../shell/dom.ts";
import { acceptDrops } from "../shell/file-drop.ts";
import { formatSize } from "../shell/format.ts";

/** A file that the server has already, so that only its name is sent. */
interface KnownFile {
  name: string;
  size: number;
  source: "sample" | "keep";
}

const origins = { sample: ", the sample", keep: ", from the earlier run" };

/** The files of one input. */
export class UploadField {
  readonly id: string;
  readonly #list: HTMLElement;
  readonly #picker: HTMLInputElement;
  readonly #takesSeveral: boolean;
  #files: readonly (File | KnownFile)[] = [];

  /** @param onMistake Called for a drop that the field cannot take. */
  constructor(root: HTMLElement, onMistake: (id: string, message: string) => void) {
    this.id = root.dataset.upload ?? "";
    this.#list = find(root, "ul");
    this.#picker = find(root, "input");
    this.#takesSeveral = this.#picker.multiple;
    const known = (json: string | undefined, source: KnownFile["source"]) =>
      (JSON.parse(json ?? "[]") as KnownFile[]).map((file) => ({ ...file, source }));

    this.#show(known(root.dataset.kept, "keep"));
    root.querySelector('[data-part="sample"]')?.addEventListener("click", () => {
      this.#show(known(root.dataset.samples, "sample"));
    });
    this.#picker.onchange = () => {
      this.#add([...(this.#picker.files ?? [])]);
      this.#picker.value = "";
    };
    acceptDrops(root, (files, folders) => {
      if (this.#picker.matches(":disabled")) return;
      if (folders.length > 0) onMistake(this.id, `\`${folders[0]}\` is a folder: drop the files that are in it.`);
      else if (files.length > 1 && !this.#picker.multiple) onMistake(this.id, "This takes one file: drop only one.");
      else this.#add(files);
    });
  }

  get files(): readonly { name: string; size: number }[] {
    return this.#files;
  }

  /** In a batch, an input for one file takes several, each for a run of its own. */
  allowSeveral(isBatch: boolean): void {
    this.#picker.multiple = isBatch || this.#takesSeveral;
  }

  /** @param withContent False for a check, which needs only the names. */
  appendTo(form: FormData, withContent: boolean): void {
    for (const file of this.#files) {
      if (file instanceof File) form.append(this.id, withContent ? file : new Blob(), file.name);
      else form.append(`${this.id}-${file.source}`, file.name);
    }
  }

  /** A user's own files take the place of the sample, and of earlier ones of their names. */
  #add(files: File[]): void {
    if (files.length === 0) return;
    const kept = this.#files.filter(
      (file) => this.#picker.multiple && (file instanceof File || file.source === "keep"),
    );
    this.#show([...new Map([...kept, ...files].map((file) => [file.name, file])).values()]);
  }

  #show(files: readonly (File | KnownFile)[]): void {
    this.#files = files;
    this.#list.replaceChildren(...files.map((file) => this.#row(file)));
    announceEdit(this.#list);
  }

  #row(file: File | KnownFile): HTMLElement {
    const facts = formatSize(file.size) + (file instanceof File ? "" : origins[file.source]);
    const drop = () => {
      this.#show(this.#files.filter((other) => other !== file));
      this.#picker.focus();
    };
    return create(
      "li",
      {},
      create("span", {}, file.name),
      create("small", { className: "muted" }, facts),
      iconButton("×", `Remove ${file.name}`, drop),
    );
  }
}
