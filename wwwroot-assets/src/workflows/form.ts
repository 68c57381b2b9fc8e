import type { Problem, Saved, Verdict } from "../api-types.ts";
import { openPage } from "../shell/connection.ts";
import { find, part } from "../shell/dom.ts";
import { mark, showProblems } from "../shell/field-marks.ts";
import { isSending } from "../shell/sending-bar.ts";
import { type UploadOptions, upload } from "../shell/upload.ts";
import { limitsOf, sendLargeFiles } from "../storage/picked-files.ts";
import type { Draft } from "../submit/draft.ts";
import { DraftStore } from "../submit/draft-store.ts";
import { limitsForSaving, sendOnce, stillSending } from "../submit/sender.ts";
import { FormFields } from "./form-fields.ts";
import { whileSending } from "./sending.ts";

/** Runs a workflow's form. It keeps a draft, and an upload goes on if the user opens another page. */
export async function startForm(root: HTMLElement, closed: AbortSignal): Promise<void> {
  const { api, owner, version = "", from } = root.dataset;
  const marked = [...root.querySelectorAll<HTMLElement>("[data-field]")].filter(
    (field) => !field.closest("[data-run-options]"),
  );
  const fields = new FormFields(root);
  const store = new DraftStore(JSON.stringify([document.baseURI, owner, api, version, from]));
  const blank = fields.read();
  let draft = blank;

  root.addEventListener("input", (event) => {
    mark((event.target as HTMLElement).closest("[data-field]"), "");
    fields.options.preview();
    void keep(fields.read());
  });
  root.addEventListener("submit", (event) => {
    event.preventDefault();
    void submit(event.submitter?.getAttribute("value") === "save");
  });
  part(root, "discard").onclick = () => store.clear().then(() => show(blank));

  const saved = await store.load();
  if (saved && draft === blank) show(saved);

  function show(shown: Draft): void {
    draft = shown;
    fields.write(shown);
    part(root, "restored").hidden = shown === blank;
    part(root, "note").textContent = shown.attemptId && isSending() ? stillSending : "";
  }

  async function keep(latest: Draft): Promise<void> {
    draft = latest;
    part(root, "note").textContent = "";
    const isKept = await store.save(latest);
    if (latest === draft)
      part(root, "note").textContent = isKept
        ? "Draft saved in this browser."
        : "This browser could not save all of the draft.";
  }

  async function submit(isSaving: boolean): Promise<void> {
    let outcome: string | Problem[] = [];
    await whileSending(root, async (options) => {
      outcome = await send(isSaving, options);
    });

    if (Array.isArray(outcome)) return showProblems(root, marked, outcome);

    // Stays disabled, so that a second click before the job's page shows starts no second run.
    for (const button of root.querySelectorAll<HTMLButtonElement>('[type="submit"]')) button.disabled = true;
    await store.clear();
    if (!closed.aborted) openPage(`${isSaving ? "saved" : "jobs"}/${encodeURIComponent(outcome)}`);
  }

  /** Returns the id of the job or the saved job. The entries are first checked with empty files, to find mistakes before the upload. */
  async function send(isSaving: boolean, options: UploadOptions): Promise<string | Problem[]> {
    const further = await fields.options.read();
    const name = find<HTMLInputElement>(root, "#job-name").value;
    const resumes = !isSaving && root.querySelector<HTMLInputElement>("#resume")?.checked;
    const query = { version, name, ...(from ? { from } : {}), ...(from && resumes ? { resume: from } : {}) };
    const post = async (route: string, more: object = {}) => {
      const address = `${api}/${route}?${new URLSearchParams({ ...query, ...more })}`;
      return JSON.parse((await upload(address, fields.toBody(further, route !== "validate"), options)).text);
    };

    const { problems }: Verdict = await post("validate");
    if (problems.length > 0) return problems;

    if (isSaving) {
      await sendLargeFiles(fields.uploads, limitsForSaving(limitsOf(root)), options);
      return ((await post("save")) as Saved).id;
    }

    return sendOnce({
      earlierId: draft.attemptId,
      remember: (attemptId) => keep({ ...fields.read(), attemptId }),
      prepare: () => sendLargeFiles(fields.uploads, limitsOf(root), options),
      send: (jobId) => post("runs", { jobId }),
    });
  }
}
