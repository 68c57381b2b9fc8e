import { announceEdit, create, iconButton, part, prose } from "../shell/dom.ts";
import { acceptDrops } from "../shell/file-drop.ts";
import { formatSize } from "../shell/format.ts";
import type { UploadOptions } from "../shell/upload.ts";
import { pickStoredFile } from "./picker.ts";
import { requireReadable, sendResumably } from "./resumable.ts";

/** A file whose bytes the browser does not have. Without a source, it is the earlier job's. */
export interface KnownFile {
  name: string;
  /** Not known for a stored file that an earlier run named. */
  size?: number;
  /** One that is `lost` was too large for the draft, and must be picked again. */
  source?: "sample" | "stored" | "lost";
  address?: string;
}

export type PickedFile = File | KnownFile;

export interface Limits {
  maxFileBytes: number;
  maxTotalBytes: number;
}

interface Settings {
  /** Where files may be dropped, if that is more than the field. */
  dropZone?: HTMLElement;
  onMistake(message: string): void;
  /** Adds to a file's row, and may put another file in its place. */
  inspect?(file: File, row: HTMLElement, replace: (better: File) => void): void;
}

export function limitsOf({ dataset }: HTMLElement): Limits {
  return { maxFileBytes: Number(dataset.maxFile), maxTotalBytes: Number(dataset.maxTotal) };
}

/** The files that cannot go with a request: those over the limit, and then the largest until the rest fits. */
export function tooLarge(files: readonly PickedFile[], { maxFileBytes, maxTotalBytes }: Limits): File[] {
  const sent = files.filter((file) => file instanceof File || file.source === undefined);
  let total = sent.reduce((sum, file) => sum + (file.size ?? 0), 0);
  return sent
    .filter((file) => file instanceof File)
    .sort((a, b) => b.size - a.size)
    .filter(({ size }) => {
      if (size <= maxFileBytes && total <= maxTotalBytes) return false;
      total -= size;
      return true;
    });
}

/** Puts the large files of a form's fields into the user's area, and their addresses in their place. */
export async function sendLargeFiles(
  fields: readonly PickedFiles[],
  limits: Limits,
  options: UploadOptions,
): Promise<void> {
  const all = fields.flatMap((field) => field.value);
  const lost = all.find((file) => !(file instanceof File) && file.source === "lost");
  if (lost) throw new Error(`\`${lost.name}\` was too large to keep in the draft: pick it again, or remove it.`);

  await Promise.all(all.filter((file) => file instanceof File).map(requireReadable));
  for (const file of tooLarge(all, limits)) {
    const address = await sendResumably(file, {}, options);
    for (const field of fields) field.replace(file, { name: file.name, size: file.size, source: "stored", address });
  }
}

/** Runs FileChooser.razor: the files of one field. They are sent only when the form is. */
export class PickedFiles {
  readonly #list: HTMLElement;
  readonly #picker: HTMLInputElement;
  readonly #takesSeveral: boolean;
  #files: readonly PickedFile[] = [];

  constructor(
    readonly root: HTMLElement,
    private readonly settings: Settings,
  ) {
    this.#list = part(root, "attachments");
    this.#picker = part(root, "picker");
    this.#takesSeveral = this.#picker.multiple;
    this.#picker.onchange = () => {
      this.#add([...(this.#picker.files ?? [])]);
      this.#picker.value = "";
    };
    part(root, "stored").onclick = async () => {
      const file = await pickStoredFile();
      if (file) this.#add([{ name: file.name, size: file.size, source: "stored", address: file.address }]);
    };
    acceptDrops(settings.dropZone ?? root, (files, [folder]) => {
      if (this.#picker.matches(":disabled")) return;
      if (files.length > 1 && !this.#picker.multiple) return settings.onMistake("This takes one file: drop only one.");

      this.#add(files);
      if (folder)
        settings.onMistake(`\`${folder}\` is a folder: drop the files that are in it, or pack it into an archive.`);
    });
  }

  get value(): readonly PickedFile[] {
    return this.#files;
  }

  set value(files: readonly PickedFile[]) {
    this.#files = files;
    this.#list.replaceChildren(...files.map((file) => this.#row(file)));
    part(this.root, "replaced").replaceChildren();
  }

  /** As an edit by the user. */
  change(files: readonly PickedFile[]): void {
    this.value = files;
    announceEdit(this.#list);
  }

  replace(file: PickedFile, other: PickedFile): void {
    if (this.#files.includes(file)) this.change(this.#files.map((each) => (each === file ? other : each)));
  }

  /** In a batch, an input for one file takes several, each for a run of its own. */
  allowSeveral(isBatch: boolean): void {
    this.#picker.multiple = isBatch || this.#takesSeveral;
  }

  /** A job's folder has one file of a name, so a new one takes the place of an earlier one. The sample goes too. */
  #add(files: PickedFile[]): void {
    if (files.length === 0) return;

    const kept = this.#files.filter((file) => this.#picker.multiple && sourceOf(file) !== "sample");
    const all = [...kept, ...files];
    const byName = new Map(all.map((file) => [file.name, file]));
    const replaced = all.filter((file) => byName.get(file.name) !== file && sourceOf(file) !== "lost");
    this.change([...byName.values()]);
    const names = replaced.map(({ name }) => `\`${name}\``).join(", ");
    if (names)
      part(this.root, "replaced").append(
        ...prose(`The new ${names} has replaced the earlier one. To send both, rename one.`),
      );
  }

  #row(file: PickedFile): HTMLElement {
    const remove = iconButton("×", `Remove ${file.name}`, () => {
      this.change(this.#files.filter((other) => other !== file));
      this.#picker.focus();
    });
    const facts = [file.size === undefined ? "" : formatSize(file.size), originOf(file)].filter(Boolean).join(", ");
    const row = create("li", {}, create("span", {}, file.name), create("small", { className: "muted" }, facts), remove);
    if (file instanceof File) this.settings.inspect?.(file, row, (better) => this.replace(file, better));
    return row;
  }
}

function sourceOf(file: PickedFile): KnownFile["source"] {
  return file instanceof File ? undefined : file.source;
}

function originOf(file: PickedFile): string {
  if (file instanceof File) return "";
  const origins = { sample: "the sample", stored: file.address ?? "", lost: "pick it again, and its upload goes on" };
  return file.source ? origins[file.source] : "from the earlier job";
}
