import type { Problem, Started, Verdict } from "../api-types.ts";
import { find, prose } from "../shell/dom.ts";
import { formatSize } from "../shell/format.ts";
import { urlOf } from "../shell/http.ts";
import { showRefusal } from "../shell/sending-bar.ts";
import { upload } from "../shell/upload.ts";
import { RunOptions } from "./run-options.ts";
import { whileSending } from "./sending.ts";
import { UploadField } from "./upload-field.ts";

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

declare const Blazor: { navigateTo(url: string): void };

/**
 * Runs a workflow's form. The server first validates the entries with empty files, to find mistakes before the upload.
 */
export function startForm(root: HTMLElement, closed: AbortSignal): void {
  // Everything is looked up from the root: an input's id, such as "elements", hides the form's member of that name.
  const all = <T extends HTMLElement>(selector: string) =>
    [...root.querySelectorAll<T>(selector)].filter((element) => !element.closest("[data-run-options]"));
  const fields = new Map(all("[data-field]").map((field) => [field.dataset.field, field]));
  const controls = all<Control>("[name]");
  const uploads = all("[data-upload]").map((field) => new UploadField(field, (id, text) => mark(fields.get(id), text)));

  const runOptions = new RunOptions(find(root, "[data-run-options]"), uploads, controls[0]?.name ?? "ITEM");

  for (const list of all<HTMLSelectElement>("select[data-bound-to]")) {
    const source = controls.find((control) => control.name === list.dataset.boundTo);
    if (source) bind(list, source);
  }
  root.addEventListener("input", (event) => mark((event.target as HTMLElement).closest("[data-field]"), ""));
  root.addEventListener("input", () => runOptions.preview());
  root.addEventListener("submit", (event) => {
    event.preventDefault();
    void submit();
  });

  async function submit(): Promise<void> {
    const { api, version = "", from } = root.dataset;
    const name = find<HTMLInputElement>(root, "#job-name").value;
    const query = new URLSearchParams({ version, name, ...(from ? { from } : {}) });
    let problems = oversized(uploads, Number(root.dataset.maxFile), Number(root.dataset.maxTotal));
    let started: string | undefined;

    await whileSending(root, closed, async (options) => {
      const further = await runOptions.read();
      const send = (route: string, withContent: boolean) =>
        upload(`${api}/${route}?${query}`, entries(controls, uploads, further, withContent), options);
      const verdict: Verdict = JSON.parse((await send("validate", false)).text);
      problems = [...problems, ...verdict.problems];
      if (problems.length > 0) return;
      const run: Started = JSON.parse((await send("runs", true)).text);
      started = run.id;
    });

    for (const [id, field] of fields) mark(field, problems.find((problem) => problem.field === id)?.message ?? "");
    if (problems.length > 0) {
      showRefusal(
        root,
        problems.length === 1 ? "One field needs a change." : `${problems.length} fields need a change.`,
      );
      root.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus();
    } else if (started) {
      // Stays disabled, so that a second click before the job's page shows starts no second run.
      find<HTMLButtonElement>(root, '[type="submit"]').disabled = true;
      Blazor.navigateTo(urlOf(`jobs/${encodeURIComponent(started)}`));
    }
  }
}

function entries(
  controls: Control[],
  uploads: UploadField[],
  further: [string, string][],
  withContent: boolean,
): FormData | Blob {
  const form = new FormData();
  for (const [name, value] of further) form.append(name, value);
  for (const control of controls) {
    const checked = control instanceof HTMLInputElement && control.checked;
    if (control.type === "checkbox") form.append(control.name, String(checked));
    else if (control.type !== "radio" || checked) form.append(control.name, control.value);
  }
  for (const field of uploads) field.appendTo(form, withContent);
  // A multipart form must have a part.
  return form.keys().next().done ? new Blob() : form;
}

function oversized(uploads: UploadField[], maxFileBytes: number, maxTotalBytes: number): Problem[] {
  let total = 0;
  return uploads.flatMap(({ id, files }) => {
    const large = files.find((file) => file.size > maxFileBytes);
    total += files.reduce((sum, file) => sum + file.size, 0);
    if (large)
      return { field: id, message: `\`${large.name}\` is too large: a file may have ${formatSize(maxFileBytes)}.` };
    if (total <= maxTotalBytes || files.length === 0) return [];
    return { field: id, message: `The uploads are too large: together they may have ${formatSize(maxTotalBytes)}.` };
  });
}

function mark(field: HTMLElement | null | undefined, message: string): void {
  field?.querySelector(".field-error")?.replaceChildren(...(message ? prose(message) : []));
  field?.querySelector("input, select, textarea")?.setAttribute("aria-invalid", String(message !== ""));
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
