import type { SearchMatch } from "../api-types.ts";
import { setText } from "../shell/dom.ts";
import { describe } from "../shell/http.ts";
import { isPressed, onToggle, part } from "./controls.ts";
import type { LogApi } from "./log-api.ts";
import type { SearchState } from "./reading-place.ts";
import { Search } from "./search.ts";

const typingMs = 250;
const recountMs = 1000;
const searching = "Searching…";

export interface SearchObserver {
  /** Called with no match when the search is cleared or finds nothing. */
  show(match: SearchMatch | undefined, occurrences: RegExp | undefined): void;
  failed(message: string): void;
}

/** The search field, its toggles, its count, and next and previous. */
export class SearchBar {
  readonly input: HTMLInputElement;
  private readonly count: HTMLElement;
  private search: Search | undefined;
  private work = Promise.resolve();
  private typing: number | undefined;
  private recountDue = false;

  constructor(
    private readonly root: HTMLElement,
    private readonly api: LogApi,
    private readonly observer: SearchObserver,
  ) {
    this.input = part(root, "query");
    this.count = part(root, "count");
    this.input.addEventListener("input", () => {
      clearTimeout(this.typing);
      this.typing = setTimeout(() => this.restart(), typingMs);
    });
    this.input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      if (this.typing !== undefined || !this.search) this.restart();
      // Until the first match shows, Enter means "search", and must not step past that match.
      else if (this.count.textContent !== searching) this.move(event.shiftKey ? -1 : 1);
    });
    onToggle(part(root, "case"), () => this.restart());
    onToggle(part(root, "regex"), () => this.restart());
    part(root, "next").addEventListener("click", () => this.move(1));
    part(root, "previous").addEventListener("click", () => this.move(-1));
  }

  get state(): SearchState {
    const { root, input } = this;
    return { text: input.value, isRegex: isPressed(part(root, "regex")), matchesCase: isPressed(part(root, "case")) };
  }

  /** Counts the matches again, and leaves the view where it is. */
  restore({ text, isRegex, matchesCase }: SearchState): void {
    this.input.value = text;
    part(this.root, "regex").ariaPressed = String(isRegex);
    part(this.root, "case").ariaPressed = String(matchesCase);
    this.restart(false);
  }

  restart(showsFirst = true): void {
    clearTimeout(this.typing);
    this.typing = undefined;
    this.search?.cancel();
    const { text: q, isRegex, matchesCase } = this.state;
    const terms = { q, regex: isRegex, ignoreCase: !matchesCase };
    this.search = q ? new Search(this.api, terms) : undefined;
    this.input.ariaInvalid = null;
    setText(this.count, q ? searching : "");
    this.observer.show(undefined, undefined);
    this.enqueue(async (search) => {
      await search.count();
      if (showsFirst) await this.step(search, 1);
    });
  }

  /** Keeps the count true as the file grows. */
  grew(): void {
    if (!this.search || this.recountDue) return;
    this.recountDue = true;
    setTimeout(async () => {
      await this.work;
      this.recountDue = false;
      this.enqueue((search) => search.count());
    }, recountMs);
  }

  private move(step: 1 | -1): void {
    this.enqueue((search) => this.step(search, step));
  }

  private async step(search: Search, step: 1 | -1): Promise<void> {
    await search.move(step);
    if (!search.isCancelled) this.observer.show(search.current, occurrences(search));
  }

  /** Steps run in order, so that quick presses of Enter each count. */
  private enqueue(step: (search: Search) => Promise<void>): void {
    const search = this.search;
    if (!search) return;
    this.work = this.work.then(async () => {
      try {
        if (!search.isCancelled) await step(search);
        if (!search.isCancelled) setText(this.count, summary(search));
      } catch (error) {
        if (search.isCancelled) return;
        search.cancel();
        this.search = undefined;
        this.input.ariaInvalid = "true";
        setText(this.count, "");
        this.observer.failed(describe(error));
      }
    });
  }
}

function summary({ index, total }: Search): string {
  if (total === 0) return "No matches";
  return `${index < 0 ? "–" : (index + 1).toLocaleString("en")} of ${total.toLocaleString("en")}`;
}

/**
 * A user's pattern is never run in the browser, where it could backtrack without end. Its match is marked as plain
 * text.
 */
function occurrences({ terms, current }: Search): RegExp | undefined {
  const text = terms.regex ? current?.matchText : terms.q;
  return text ? new RegExp(`(${text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")})`, terms.ignoreCase ? "i" : "") : undefined;
}
