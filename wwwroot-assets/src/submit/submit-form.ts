import type { Problem, Saved } from "../api-types.ts";
import { copyText } from "../shell/clipboard.ts";
import { isOffline, openPage } from "../shell/connection.ts";
import { part, prose, withoutBackticks } from "../shell/dom.ts";
import { RequestError, urlOf } from "../shell/http.ts";
import { isSending, showRefusal, withSendingBar } from "../shell/sending-bar.ts";
import { upload } from "../shell/upload.ts";
import { limitsOf, sendLargeFiles } from "../storage/picked-files.ts";
import { asCurl } from "./curl.ts";
import { type Draft, emptyDraft, withDependency } from "./draft.ts";
import { DraftStore } from "./draft-store.ts";
import { draftOf } from "./earlier-job.ts";
import { Fields } from "./fields.ts";
import { type Context, JobRequest } from "./job-request.ts";
import { Preview } from "./preview.ts";
import { loadDefaultShare } from "./request-options.ts";
import { RowReader } from "./row-reader.ts";
import { loadEditor } from "./script-editor.ts";
import { jobsPath, limitsForSaving, sendOnce, stillSending } from "./sender.ts";

const typingPauseMilliseconds = 150;
/** The preview is refreshed without an edit too, because the queue and the registry change. */
const refreshMilliseconds = 3000;

/** Runs SubmitForm.razor: keeps its draft, previews it and submits it. */
export class SubmitForm {
  readonly #fields: Fields;
  readonly #preview: Preview;
  readonly #rows: RowReader;
  readonly #store: DraftStore;
  readonly #context: Context;
  #draft = emptyDraft;
  #timer: number | undefined;
  #busy = true;
  /** Until then, a field that is empty or still has the focus is not marked as wrong. */
  #hasTriedToSubmit = false;

  constructor(
    private readonly root: HTMLElement,
    private readonly closed: AbortSignal,
  ) {
    const { owner, user = "", from, defaultShare = "[]" } = root.dataset;
    this.#fields = new Fields(root, (message) => this.#showError(message));
    this.#preview = new Preview(root);
    this.#rows = new RowReader(root);
    this.#store = new DraftStore(JSON.stringify([document.baseURI, owner, from]));
    const describe = (field: string) => this.#fields.describe(field);
    this.#context = {
      user,
      from,
      describe,
      defaultShare: JSON.parse(defaultShare),
      ...limitsOf(root),
    };

    root.addEventListener("input", () => this.#onEdit());
    root.addEventListener("focusout", () => this.#schedulePreview(typingPauseMilliseconds));
    root.addEventListener("keydown", (event) => this.#onKey(event));
    root.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.#submit();
    });
    part(root, "save").onclick = () => this.#save();
    part(root, "curl").onclick = () => this.#copyAsCurl();
    part(root, "discard").onclick = () => this.#store.clear().then(() => this.#start());
    void loadEditor(part(root, "script"), closed).then((editor) => {
      this.#fields.editor = editor;
      return this.#start();
    });
  }

  async #start(): Promise<void> {
    this.#setBusy(true);
    this.#showError("");
    const saved = await this.#store.load();
    let draft = saved ?? emptyDraft;
    try {
      if (!saved && this.#context.from) draft = await draftOf(this.#context.from);
    } catch (error) {
      this.#showError((error as Error).message);
    }

    draft = withDependency(draft, this.root.dataset.dependency);
    part(this.root, "restored").hidden = !saved;
    this.#fields.write({ ...draft, lists: { share: this.#context.defaultShare, ...draft.lists } });
    this.#draft = { ...this.#fields.read(), attemptId: draft.attemptId };
    this.#fields.updateDerived(this.#draft, this.#context.script);
    this.#hasTriedToSubmit = false;
    this.#showNote(draft.attemptId && isSending() ? stillSending : "");
    this.#setBusy(false);
    this.#schedulePreview(0);
  }

  #onEdit(): void {
    this.#showError("");
    void this.#saveDraft(this.#fields.read());
    this.#fields.updateDerived(this.#draft, this.#context.script);
    this.#schedulePreview(typingPauseMilliseconds);
  }

  #onKey(event: KeyboardEvent): void {
    if (event.key !== "Enter") return;
    // Enter alone confirms a tag, and is too easily pressed to start a job.
    const inLineBox = event.target instanceof HTMLInputElement && event.target.type !== "file";
    if (event.ctrlKey || event.metaKey) void this.#submit();
    if (event.ctrlKey || event.metaKey || inLineBox) event.preventDefault();
  }

  async #saveDraft(draft: Draft): Promise<void> {
    this.#draft = draft;
    this.#showNote("");
    const kept = await this.#store.save(draft);
    if (draft !== this.#draft) return;
    this.#showNote(kept ? "Draft saved in this browser." : "This browser could not save all of the draft.");
  }

  #schedulePreview(milliseconds: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      if (this.closed.aborted) return;
      this.#schedulePreview(refreshMilliseconds);
      if (this.#busy || document.hidden) return;
      if (isOffline()) return this.#preview.showFailure(RequestError.unanswered());
      // The preview itself says why it failed.
      await this.#check().catch(() => {});
    }, milliseconds);
  }

  /** Previews the draft and marks its mistakes. `error` is the first reason not to submit it. */
  async #check(): Promise<{ request: JobRequest; error: string | undefined }> {
    const request = await this.#readRequest();
    const formProblem = request.problems.find((problem) => this.#hasTriedToSubmit || problem.field !== "name");
    const { forecast, isLatest } = await this.#preview.update(request, formProblem);
    const script = forecast.script ?? undefined;
    if (isLatest && JSON.stringify(script) !== JSON.stringify(this.#context.script)) {
      // The script's name and arguments follow the command, and have no bearing on which that is.
      const earlier = this.#context.script;
      this.#context.script = script;
      if (earlier) this.#fields.dropDefaults(earlier);
      this.#fields.updateDerived(this.#draft, script);
      return this.#check();
    }

    const problems = [...request.problems, ...forecast.problems];
    if (isLatest) this.#fields.mark(problems.filter((problem) => this.#shouldMark(problem)));
    const refusal = forecast.verdict === "REFUSED" ? withoutBackticks(forecast.message) : undefined;
    return { request, error: problems[0]?.message ?? refusal };
  }

  async #readRequest(): Promise<JobRequest> {
    const draft = this.#draft;
    const problems: Problem[] = [];
    const defaultName = draft.texts.batch === "files" ? "FILE" : "ITEM";
    const batch = await this.#rows.read(
      draft.texts,
      defaultName,
      () => draft.attachments.map((file) => file.name),
      problems,
    );

    const request = new JobRequest(draft, this.#context, batch);
    request.problems.push(...problems);
    return request;
  }

  #shouldMark({ field }: Problem): boolean {
    if (this.#hasTriedToSubmit || field === "attachments" || field === "batch") return true;
    const filled = Boolean((this.#draft.texts[field] ?? this.#draft.lists[field])?.length);
    const box = document.getElementById(`field-${field}`);
    return filled && (document.activeElement !== box || box?.ariaInvalid === "true");
  }

  async #submit(): Promise<void> {
    if (this.#busy) return;
    this.#setBusy(true);
    this.#showError("");
    this.#hasTriedToSubmit = true;
    try {
      this.#context.defaultShare = await loadDefaultShare();

      // Checked first, so that a mistake is found before the upload and leaves no failed job.
      const { request, error } = await this.#check();
      if (error) throw new Error(error);
      const id = await this.#send(request.id);
      await this.#store.clear();
      if (!this.closed.aborted) openPage(`${request.batch ? "batches" : "jobs"}/${encodeURIComponent(id)}`);
    } catch (error) {
      this.#setBusy(false);
      this.#showError((error as Error).message);
      this.root.querySelector<HTMLElement>('[type="submit"]')?.focus();
      this.#fields.focusFirstMarked();
    }
  }

  /** A request that has no route today can be saved too: its page says so. */
  async #save(): Promise<void> {
    this.#setBusy(true);
    this.#showError("");
    this.#hasTriedToSubmit = true;
    try {
      const { request } = await this.#check();
      this.#fields.mark(request.problems);
      if (request.problems[0]) throw new Error(request.problems[0].message);

      const answer = await withSendingBar(this.root, async (options) => {
        await sendLargeFiles([this.#fields.attachments], limitsForSaving(this.#context), options);
        return upload(request.addressAt("api/portal/saved-jobs"), (await this.#readRequest()).form(""), options);
      });
      const { id }: Saved = JSON.parse(answer.text);
      await this.#store.clear();
      if (!this.closed.aborted) openPage(`saved/${encodeURIComponent(id)}`);
    } catch (error) {
      this.#setBusy(false);
      this.#showError((error as Error).message);
      this.#fields.focusFirstMarked();
    }
  }

  /** Returns the job's id. */
  #send(chosenId: string | undefined): Promise<string> {
    return withSendingBar(this.root, async (options) => {
      const prepare = () => sendLargeFiles([this.#fields.attachments], this.#context, options);
      const send = async (id: string) => {
        const request = await this.#readRequest();
        await upload(request.addressAt(jobsPath, { source: "form" }), request.form(id), options);
      };

      // Only a generated id is remembered. A 409 for an id that the user chose may be about another job.
      if (!chosenId) {
        const remember = (attemptId?: string) => this.#saveDraft({ ...this.#draft, attemptId });
        return sendOnce({ earlierId: this.#draft.attemptId, remember, prepare, send });
      }

      await prepare();
      await send(chosenId);
      return chosenId;
    });
  }

  async #copyAsCurl(): Promise<void> {
    const request = await this.#readRequest();
    if (request.problems[0]) {
      this.#hasTriedToSubmit = true;
      this.#showError(request.problems[0].message);
      this.#fields.mark(request.problems);
      return this.#fields.focusFirstMarked();
    }

    const where = request.files.length > 0 ? ", and run it in the folder with the attached files" : "";
    if (await copyText(asCurl(request, urlOf(request.addressAt(jobsPath)))))
      this.#showNote(`Copied. Set \`PORTAL_TOKEN\`${where}.`);
    else this.#showError("This browser did not allow the copy. Allow this site to use the clipboard.");
  }

  #setBusy(busy: boolean): void {
    this.#busy = busy;
    for (const name of ["fields", "buttons"]) part<HTMLFieldSetElement>(this.root, name).disabled = busy;
  }

  #showError(message: string): void {
    showRefusal(this.root, message);
  }

  #showNote(message: string): void {
    part(this.root, "note").replaceChildren(...prose(message));
  }
}
