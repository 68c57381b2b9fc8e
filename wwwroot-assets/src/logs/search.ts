import type { LogApi, Match, SearchRange, SearchResult, SearchTerms } from "./log-api.ts";

const pageSize = 500;

/** One search of a file on the server: its count, and a page of its matches around the current one. */
export class Search {
  total = 0;
  /** The current match's place among all, from 0, or -1 before there is one. */
  index = -1;
  private page: Match[] = [];
  private pageIndex = 0;
  private resume = { offset: 0, total: 0 };
  private readonly abandoned = new AbortController();

  constructor(
    private readonly api: LogApi,
    readonly terms: SearchTerms,
  ) {}

  get current(): Match | undefined {
    return this.page[this.index - this.pageIndex];
  }

  get isAbandoned(): boolean {
    return this.abandoned.signal.aborted;
  }

  abandon(): void {
    this.abandoned.abort();
  }

  /** Counts the matches in what has not been searched yet, which at first is the whole file. */
  async count(): Promise<void> {
    const { offset, total } = this.resume;
    const result = await this.ask({ from: offset, limit: offset === 0 ? pageSize : 0 });
    if (offset === 0 && this.pageIndex === 0) this.page = result.matches;
    this.total = total + result.total;
    this.resume = { offset: result.resume.offset, total: total + result.resume.total };
  }

  /** Steps to the next or previous match, and around at either end. */
  async move(step: 1 | -1): Promise<void> {
    if (this.total === 0) return;
    const from = this.current;
    let index = !from && step < 0 ? this.total - 1 : (this.index + step + this.total) % this.total;
    if (!this.page[index - this.pageIndex]) {
      if (index === 0) this.turn(await this.ask({}), 0);
      else if (from && step > 0) this.turn(await this.ask({ from: from.offset }), this.index);
      else if (from && index < this.index) this.turnBack(await this.ask({ to: from.offset, last: true }));
      else this.turnBack(await this.ask({ last: true }));
      // The file may have grown by more than a page of matches since they were counted.
      index = Math.max(index, this.pageIndex);
      this.total = Math.max(this.total, index + 1);
    }
    this.index = index;
  }

  private turn(result: SearchResult, pageIndex: number): void {
    this.page = result.matches;
    this.pageIndex = pageIndex;
  }

  private turnBack(result: SearchResult): void {
    this.turn(result, result.total - result.matches.length);
  }

  private ask(range: SearchRange): Promise<SearchResult> {
    return this.api.search(this.terms, { limit: pageSize, ...range }, this.abandoned.signal);
  }
}
