import { copyText } from "../shell/clipboard.ts";
import { setText } from "../shell/dom.ts";
import { formatSize } from "../shell/format.ts";
import { describe } from "../shell/http.ts";
import { toSpans } from "./ansi.ts";
import { onToggle, part } from "./controls.ts";
import { type Connection, LiveFile } from "./live-file.ts";
import { LogApi } from "./log-api.ts";
import { Pager } from "./pager.ts";
import { keepPlace, type ReadingPlace } from "./reading-place.ts";
import { decode, type Emphasis, RowList } from "./row-list.ts";
import { RowWindow } from "./row-window.ts";
import { SearchBar } from "./search-bar.ts";
import { Viewport } from "./viewport.ts";

const maxCopiedBytes = 4 * 1024 * 1024;

const connectionLabels: Record<Connection, string> = {
  connecting: "Connecting…",
  live: "Live",
  reconnecting: "Reconnecting…",
  complete: "Complete",
  refused: "Unavailable",
};

/** Runs the controls of LogView.razor. */
export class LogView {
  private readonly api: LogApi;
  private readonly file: LiveFile;
  private readonly list: RowList;
  private readonly viewport: Viewport;
  private readonly pager: Pager;
  private readonly search: SearchBar;
  private connection: Connection = "connecting";
  private connectionReason: string | undefined;

  constructor(
    private readonly root: HTMLElement,
    closed: AbortSignal,
  ) {
    this.api = new LogApi(root.dataset.job ?? "", root.dataset.path ?? "", closed);
    this.file = new LiveFile(this.api, {
      grew: () => {
        this.pager.update();
        this.search.grew();
      },
      rewritten: () => {
        this.pager.reset();
        this.search.restart();
        this.showMessage("The job started this file afresh.");
      },
      connection: (state, reason) => {
        this.connection = state;
        if (reason || this.connectionReason) this.showMessage(reason ?? "");
        this.connectionReason = reason;
        this.showState();
      },
    });
    this.list = new RowList(part(root, "rows"), (line) => this.api.linkTo(line));
    this.viewport = new Viewport(part(root, "viewport"), this.list);
    this.pager = new Pager(this.api, this.file, this.viewport, () => this.showState());
    this.search = new SearchBar(root, this.api, {
      show: (match, text) => {
        this.showMessage("");
        this.choose({ offset: match?.matchOffset, text });
      },
      failed: (message) => this.showMessage(message),
    });

    this.listenToViewport(closed);
    this.listenToToolbar();
    void this.file.follow(closed);
    const place = keepPlace(`${root.dataset.job}/${root.dataset.path}`, () => this.place(), closed);
    if (place) this.search.restore(place.search);
    if (place?.anchor) this.pager.goTo(place.anchor);
    else if (root.dataset.line) this.runShowingErrors(() => this.goToLine(Number(root.dataset.line)));
    else if ("fromStart" in root.dataset) this.goToStart();
  }

  private listenToViewport(closed: AbortSignal): void {
    const { element } = this.viewport;
    element.addEventListener("scroll", () => {
      this.pager.noticeScrolling();
      this.pager.update();
    });
    // Under a flood of output the view is put back at the end before the wheel has moved it.
    element.addEventListener("wheel", (event) => event.deltaY < 0 && element.scrollTop > 0 && this.pager.pause(), {
      passive: true,
    });
    element.addEventListener("keydown", (event) => {
      if (event.key === "Home") this.goToStart();
      else if (event.key === "End") this.pager.follow();
      else if (event.key === "/" || (event.key === "f" && (event.ctrlKey || event.metaKey))) this.search.input.focus();
      else return;
      event.preventDefault();
    });
    element.addEventListener("click", (event) => {
      const link = (event.target as Element).closest<HTMLAnchorElement>(".log-number[href]");
      if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      this.runShowingErrors(() => this.copyLink(link));
    });

    const resizes = new ResizeObserver(() => {
      if (this.viewport.isHidden) return;
      if (this.pager.following) this.pager.redraw();
      this.pager.update();
    });
    resizes.observe(element);
    closed.addEventListener("abort", () => resizes.disconnect());
  }

  private listenToToolbar(): void {
    const { root, pager } = this;
    part(root, "start").addEventListener("click", () => this.goToStart());
    part(root, "end").addEventListener("click", () => pager.follow());
    part(root, "resume").addEventListener("click", () => {
      pager.follow();
      this.viewport.element.focus({ preventScroll: true });
    });
    part(root, "copy").addEventListener("click", () => this.runShowingErrors(() => this.copy()));
    onToggle(part(root, "wrap"), (wrap) =>
      pager.redraw(() => this.viewport.element.classList.toggle("log-wrap", wrap)),
    );

    const field = part<HTMLInputElement>(root, "line");
    field.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.runShowingErrors(() => this.goToLine(Number(field.value.replace(/[,_\s]/g, ""))));
    });
  }

  private place(): ReadingPlace {
    const { pager, viewport, search } = this;
    return {
      anchor: pager.following || viewport.isHidden ? undefined : viewport.anchor(pager.window),
      search: search.state,
    };
  }

  private goToStart(): void {
    this.pager.goTo({ offset: 0, top: 0 });
  }

  private async goToLine(line: number): Promise<void> {
    if (!Number.isSafeInteger(line) || line < 1) return this.showMessage("Give a line number, from 1.");
    const found = await this.api.locate({ line });
    this.showMessage(found.line < line ? `The last line is ${found.line.toLocaleString("en")}.` : "");
    this.choose({ offset: found.offset }, found.line);
  }

  private choose(emphasis: Emphasis, line?: number): void {
    this.list.emphasise(emphasis);
    this.viewport.relabel(this.pager.window);
    if (emphasis.offset === undefined) return;
    this.pager.goTo({ offset: emphasis.offset, top: this.viewport.element.clientHeight / 3, line });
  }

  private async copyLink(link: HTMLAnchorElement): Promise<void> {
    const row = this.pager.window.rows.find((row) => this.list.elementOf(row) === link.parentElement);
    this.list.emphasise({ offset: row?.start });
    this.viewport.relabel(this.pager.window);
    await this.toClipboard(link.href);
    this.showMessage(`Copied a link to line ${link.parentElement?.dataset.line}.`);
  }

  /** Copies the log as it reads on the screen: no colour codes, and only the last state of a progress bar. */
  private async copy(): Promise<void> {
    const from = Math.max(0, this.file.size - maxCopiedBytes);
    const { rows } = new RowWindow(await this.file.read(from, this.file.size), from);
    const lines = rows.map(
      (row) => toSpans(decode(row)).reduce((all, span) => all + span.text, "") + (row.endsLine ? "\n" : ""),
    );
    await this.toClipboard(lines.join(""));
    this.showMessage(
      from ? `Copied the last ${formatSize(maxCopiedBytes)}. Download the file for all of it.` : "Copied the log.",
    );
  }

  private async toClipboard(text: string): Promise<void> {
    if (!(await copyText(text))) throw new Error("The browser did not allow copying.");
  }

  private showState(): void {
    const { root, connection, file, pager } = this;
    root.dataset.state = connection;
    setText(part(root, "state"), connectionLabels[connection]);
    setText(part(root, "size"), formatSize(file.size));
    const empty =
      connection === "complete" ? "Nothing was written here." : connection === "live" ? "Waiting for output…" : "";
    setText(part(root, "empty"), file.size ? "" : empty);
    part(root, "download").hidden = file.size === 0;
    part(root, "resume").hidden = pager.following || (connection === "complete" && this.viewport.isAtEnd);
    setText(part(root, "resume-label"), connection === "complete" ? "Jump to end" : "Resume following");
  }

  private showMessage(message: string): void {
    setText(part(this.root, "message"), message);
  }

  private runShowingErrors(action: () => Promise<void>): void {
    action().catch((error) => this.showMessage(describe(error)));
  }
}
