import { copyText } from "../shell/clipboard.ts";
import { isOffline, openPage } from "../shell/connection.ts";
import { part, prose } from "../shell/dom.ts";
import { RequestError, urlOf } from "../shell/http.ts";
import { showRefusal } from "../shell/sending-bar.ts";
import { asCurl } from "./curl.ts";
import { type Draft, emptyDraft, type Problem } from "./draft.ts";
import { DraftStore } from "./draft-store.ts";
import { draftOf } from "./earlier-job.ts";
import { Fields } from "./fields.ts";
import { type Context, JobRequest } from "./job-request.ts";
import { Preview } from "./preview.ts";
import { jobsPath, mayHaveArrived, newJobId, send } from "./sender.ts";

const typingPauseMilliseconds = 150;
/** The queue and the registry change while the form stands still. */
const refreshMilliseconds = 3000;

/** Runs SubmitForm.razor: keeps its draft, previews it and submits it. */
export class SubmitForm {
  readonly #fields: Fields;
  readonly #preview: Preview;
  readonly #store: DraftStore;
  readonly #context: Context;
  #draft = emptyDraft;
  #timer: number | undefined;
  #busy = true;
  /** Until the first try, a field that is still empty or still being typed in is no mistake. */
  #tried = false;

  constructor(
    private readonly root: HTMLElement,
    private readonly closed: AbortSignal,
  ) {
    const { owner, user = "", from, maxFile, maxTotal } = root.dataset;
    this.#fields = new Fields(root, ([name]) => this.#refuse(`\`${name}\` is a folder: pack it into an archive.`));
    this.#preview = new Preview(root);
    this.#store = new DraftStore(JSON.stringify([document.baseURI, owner, from]));
    const describe = (field: string) => this.#fields.describe(field);
    this.#context = { user, from, describe, maxFileBytes: Number(maxFile), maxTotalBytes: Number(maxTotal) };

    root.addEventListener("input", () => this.#onEdit());
    root.addEventListener("focusout", () => this.#previewIn(typingPauseMilliseconds));
    root.addEventListener("keydown", (event) => this.#onKey(event));
    root.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.#submit();
    });
    part(root, "curl").onclick = () => this.#copyAsCurl();
    part(root, "discard").onclick = () => this.#store.clear().then(() => this.#start());
    void this.#start();
  }

  async #start(): Promise<void> {
    this.#setBusy(true);
    this.#refuse("");
    const saved = await this.#store.load();
    let draft = saved ?? emptyDraft;
    try {
      if (!saved && this.#context.from) draft = await draftOf(this.#context.from);
    } catch (error) {
      this.#refuse((error as Error).message);
    }

    part(this.root, "restored").hidden = !saved;
    this.#fields.write(draft);
    this.#draft = { ...this.#fields.read(), attemptId: draft.attemptId };
    this.#fields.reflect(this.#draft);
    this.#tried = false;
    this.#note("");
    this.#setBusy(false);
    this.#previewIn(0);
  }

  #onEdit(): void {
    this.#refuse("");
    void this.#keep(this.#fields.read());
    this.#fields.reflect(this.#draft);
    this.#previewIn(typingPauseMilliseconds);
  }

  #onKey(event: KeyboardEvent): void {
    if (event.key !== "Enter") return;
    // Enter alone confirms a tag, and is too easily pressed to start a job.
    const inLineBox = event.target instanceof HTMLInputElement && event.target.type !== "file";
    if (event.ctrlKey || event.metaKey) void this.#submit();
    if (event.ctrlKey || event.metaKey || inLineBox) event.preventDefault();
  }

  async #keep(draft: Draft): Promise<void> {
    this.#draft = draft;
    this.#note("");
    const kept = await this.#store.save(draft);
    if (draft !== this.#draft) return;
    this.#note(kept ? "Draft saved in this browser." : "This browser could not save all of the draft.");
  }

  #previewIn(milliseconds: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      if (this.closed.aborted) return;
      this.#previewIn(refreshMilliseconds);
      if (this.#busy || document.hidden) return;
      if (isOffline()) return this.#preview.withdraw(RequestError.unanswered());
      // The preview itself says why it failed.
      await this.#check().catch(() => {});
    }, milliseconds);
  }

  /** Previews the draft, marks its mistakes, and returns what stands in its way. */
  async #check(): Promise<{ request: JobRequest; obstacle: string | undefined }> {
    const request = new JobRequest(this.#draft, this.#context);
    const leftOut = request.problems.find((problem) => this.#tried || problem.field !== "name");
    const verdict = await this.#preview.ask(request.previewJson(), leftOut);
    const problems = [...request.problems, ...verdict.problems];
    if (verdict.current) this.#fields.mark(problems.filter((problem) => this.#isDue(problem)));
    return { request, obstacle: problems[0]?.message ?? verdict.refusal };
  }

  #isDue({ field }: Problem): boolean {
    if (this.#tried || field === "attachments") return true;
    const filled = Boolean((this.#draft.texts[field] ?? this.#draft.lists[field])?.length);
    const box = document.getElementById(`field-${field}`);
    return filled && (document.activeElement !== box || box?.ariaInvalid === "true");
  }

  async #submit(): Promise<void> {
    if (this.#busy) return;
    this.#setBusy(true);
    this.#refuse("");
    this.#tried = true;
    try {
      // Checked first, so that a slip costs no upload and leaves no failed job behind.
      const { request, obstacle } = await this.#check();
      if (obstacle) throw new Error(obstacle);
      const id = await this.#send(request);
      await this.#store.clear();
      if (!this.closed.aborted) openPage(`jobs/${encodeURIComponent(id)}`);
    } catch (error) {
      this.#setBusy(false);
      this.#refuse((error as Error).message);
      this.root.querySelector<HTMLElement>('[type="submit"]')?.focus();
      this.#fields.focusFirstMarked();
    }
  }

  /** Returns the job's id. */
  async #send(request: JobRequest): Promise<string> {
    const earlierId = this.#draft.attemptId;
    const id = earlierId ?? request.id ?? newJobId();
    // A chosen id may be another job's, so a conflict over it proves nothing.
    if (!request.id) await this.#keep({ ...this.#draft, attemptId: id });
    try {
      await send(this.root, request, id);
    } catch (error) {
      if (earlierId && error instanceof RequestError && error.status === 409) return id;
      if (!mayHaveArrived(error)) await this.#keep({ ...this.#draft, attemptId: undefined });
      throw error;
    }
    return id;
  }

  async #copyAsCurl(): Promise<void> {
    const request = new JobRequest(this.#draft, this.#context);
    if (request.problems[0]) {
      this.#tried = true;
      this.#refuse(request.problems[0].message);
      this.#fields.mark(request.problems);
      return this.#fields.focusFirstMarked();
    }

    const where = request.files.length > 0 ? ", and run it in the folder with the attached files" : "";
    if (await copyText(asCurl(request, urlOf(jobsPath)))) this.#note(`Copied. Set \`PORTAL_TOKEN\`${where}.`);
    else this.#refuse("This browser did not allow the copy. Allow this site to use the clipboard.");
  }

  #setBusy(busy: boolean): void {
    this.#busy = busy;
    for (const name of ["fields", "buttons"]) part<HTMLFieldSetElement>(this.root, name).disabled = busy;
  }

  #refuse(message: string): void {
    showRefusal(this.root, message);
  }

  #note(message: string): void {
    part(this.root, "note").replaceChildren(...prose(message));
  }
}
