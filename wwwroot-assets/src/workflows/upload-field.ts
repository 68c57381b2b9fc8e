import { mark } from "../shell/field-marks.ts";
import { type KnownFile, PickedFiles } from "../storage/picked-files.ts";

/** The files of one input or parameter. */
export class UploadField extends PickedFiles {
  readonly id: string;

  constructor(root: HTMLElement) {
    super(root, { onMistake: (message) => mark(root.closest("[data-field]"), message) });
    const { upload = "", kept = "[]", samples = "[]", stored = "[]" } = root.dataset;
    const named = (JSON.parse(stored) as string[]).map(
      (address): KnownFile => ({ name: address.replace(/^files:(.*\/)?/, ""), source: "stored", address }),
    );
    this.id = upload;
    this.value = [...JSON.parse(kept), ...named];
    root.querySelector('[data-part="sample"]')?.addEventListener("click", () => {
      this.change((JSON.parse(samples) as KnownFile[]).map((file) => ({ ...file, source: "sample" })));
    });
  }

  /** @param withContent False for a check, which needs only the names. */
  appendTo(form: FormData, withContent: boolean): void {
    for (const file of this.value) {
      if (file instanceof File) form.append(this.id, withContent ? file : new Blob(), file.name);
      else if (file.source === "lost") form.append(this.id, new Blob(), file.name);
      else if (file.address) form.append(this.id, file.address);
      else form.append(`${this.id}-${file.source ?? "keep"}`, file.name);
    }
  }
}
