import { find } from "../shell/dom.ts";
import type { Draft } from "../submit/draft.ts";
import { RunOptions } from "./run-options.ts";
import { UploadField } from "./upload-field.ts";

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** A workflow form's controls: reads a draft from them, writes one to them, and gives them as a request. */
export class FormFields {
  readonly uploads: UploadField[];
  readonly options: RunOptions;
  readonly #inputs: Control[];
  readonly #all: Control[];

  constructor(root: HTMLElement) {
    // Everything is looked up from the root: an input's id, such as "elements", hides the form's member of that name.
    const all = <T extends HTMLElement>(selector: string) => [...root.querySelectorAll<T>(selector)];
    this.#inputs = all<Control>("[name]").filter((control) => !control.closest("[data-run-options]"));
    this.uploads = all("[data-upload]").map((field) => new UploadField(field));
    this.options = new RunOptions(find(root, "[data-run-options]"), this.uploads, this.#inputs[0]?.name ?? "ITEM");

    // Terms are accepted anew for each run.
    this.#all = all<Control>("[name]:not([data-terms]), #job-name, #resume, #run-env, #run-job-files");
    for (const list of all<HTMLSelectElement>("select[data-bound-to]")) {
      const source = this.#inputs.find((control) => control.name === list.dataset.boundTo);
      if (source) bind(list, source);
    }
  }

  read(): Draft {
    const chosen = this.#all.filter((control) => control.type !== "radio" || isChecked(control));
    const textOf = (control: Control) => (control.type === "checkbox" ? String(isChecked(control)) : control.value);
    return {
      texts: Object.fromEntries(chosen.map((control) => [keyOf(control), textOf(control)])),
      lists: { ...this.options.lists, attachmentInputs: this.uploads.flatMap(({ id, value }) => value.map(() => id)) },
      clusterCriteria: [],
      attachments: this.uploads.flatMap((field) => field.value),
    };
  }

  write({ texts, lists, attachments }: Draft): void {
    // A bound list has its choices only once its source is set.
    for (const control of [...this.#all, ...this.#all.filter(({ dataset }) => dataset.boundTo)]) {
      const text = texts[keyOf(control)];
      if (control instanceof HTMLInputElement && control.type === "radio") control.checked = text === control.value;
      else if (text === undefined) continue;
      else if (control instanceof HTMLInputElement && control.type === "checkbox") control.checked = text === "true";
      else control.value = text;
      if (control instanceof HTMLSelectElement) control.dispatchEvent(new Event("change"));
    }

    for (const field of this.uploads)
      field.value = attachments.filter((_, index) => lists.attachmentInputs?.[index] === field.id);
    this.options.lists = lists;
    this.options.preview();
  }

  /** @param withContent False for a check, which needs only the files' names. */
  toBody(further: [string, string][], withContent: boolean): FormData | Blob {
    const form = new FormData();
    for (const [name, value] of further) form.append(name, value);
    for (const control of this.#inputs) {
      if (control.type === "checkbox") form.append(control.name, String(isChecked(control)));
      else if (control.type !== "radio" || isChecked(control)) form.append(control.name, control.value);
    }

    for (const field of this.uploads) field.appendTo(form, withContent);

    // A multipart form must have a part.
    return form.keys().next().done ? new Blob() : form;
  }
}

function isChecked(control: Control): boolean {
  return control instanceof HTMLInputElement && control.checked;
}

function keyOf(control: Control): string {
  return control.name && !control.closest("[data-run-options]") ? `input ${control.name}` : control.name || control.id;
}

/** Keeps a list to the choices of the app that is picked in another. */
function bind(list: HTMLSelectElement, source: Control): void {
  const options = [...list.options];
  const follow = () => {
    const chosen = list.value;
    list.replaceChildren(...options.filter(({ dataset }) => dataset.app === undefined || dataset.app === source.value));
    list.selectedIndex = Math.max(
      0,
      [...list.options].findIndex((option) => option.value === chosen),
    );
  };

  source.addEventListener("change", follow);
  follow();
}
