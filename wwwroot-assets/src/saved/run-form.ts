import type { Problem, Started } from "../api-types.ts";
import { openPage } from "../shell/connection.ts";
import { find } from "../shell/dom.ts";
import { mark, showProblems } from "../shell/field-marks.ts";
import { RequestError } from "../shell/http.ts";
import { upload } from "../shell/upload.ts";
import { limitsOf, sendLargeFiles } from "../storage/picked-files.ts";
import { whileSending } from "../workflows/sending.ts";
import { UploadField } from "../workflows/upload-field.ts";

/** Runs RunForm.razor. The server checks the values. */
export function startRunForm(root: HTMLElement, closed: AbortSignal): void {
  const fields = [...root.querySelectorAll<HTMLElement>("[data-field]")];
  const controls = [...root.querySelectorAll<HTMLInputElement>("[name]")];

  const uploads = [...root.querySelectorAll<HTMLElement>("[data-upload]")].map((field) => new UploadField(field));

  root.addEventListener("input", (event) => mark((event.target as HTMLElement).closest("[data-field]"), ""));
  root.addEventListener("submit", (event) => {
    event.preventDefault();
    void run();
  });

  async function run(): Promise<void> {
    const mistakes = controls.flatMap(mistakeIn);
    showProblems(root, fields, mistakes);
    if (mistakes.length > 0) return;

    let started: Started | undefined;
    const error = await whileSending(root, async (options) => {
      await sendLargeFiles(uploads, limitsOf(root), options);
      started = JSON.parse((await upload(root.dataset.api ?? "", entries(controls, uploads), options)).text);
    });

    if (started) {
      // Stays disabled, so that a second click before the job's page shows starts no second run.
      find<HTMLButtonElement>(root, '[type="submit"]').disabled = true;
      if (!closed.aborted) openPage(`jobs/${encodeURIComponent(started.id)}`);
    } else if (
      error instanceof RequestError &&
      error.problems.every(({ field }) => fields.some(({ dataset }) => dataset.field === field))
    ) {
      showProblems(root, fields, error.problems);
    }
  }
}

/** What the server cannot know: a date that is half typed is sent as none. */
function mistakeIn({ name: field, validity }: HTMLInputElement): Problem[] {
  return validity.badInput ? [{ field, message: "This date is not complete." }] : [];
}

function entries(controls: HTMLInputElement[], uploads: UploadField[]): FormData | Blob {
  const form = new FormData();
  for (const { name, type, checked, value } of controls) {
    if (type === "checkbox") form.append(name, String(checked));
    else form.append(name, value);
  }

  for (const field of uploads) field.appendTo(form, true);

  // A multipart form must have a part.
  return form.keys().next().done ? new Blob() : form;
}
