export interface LinePosition {
  line: number;
  offset: number;
}

export interface Match extends LinePosition {
  matchOffset: number;
  matchText: string;
}

export interface SearchTerms {
  q: string;
  regex: boolean;
  ignoreCase: boolean;
}

export interface SearchRange {
  from?: number;
  to?: number;
  last?: boolean;
  limit?: number;
}

export interface SearchResult {
  matches: Match[];
  total: number;
  resume: { offset: number; total: number };
}

/** The server understood the request and said no, so repeating it is of no use. */
export class Refusal extends Error {}

/** The HTTP routes for one file of a job. URLs are relative, so that they follow the document's base. */
export class LogApi {
  constructor(
    readonly jobId: string,
    readonly path: string,
    private readonly closed: AbortSignal,
  ) {}

  linkTo(line: number): string {
    const query = new URLSearchParams({ path: this.path, line: String(line) });
    return new URL(`jobs/${encodeURIComponent(this.jobId)}/log?${query}`, document.baseURI).href;
  }

  /** The last bytes of the file and its size. A file that is not there yet is empty. */
  async readLast(count: number): Promise<{ bytes: Uint8Array; size: number }> {
    const response = await this.get(this.fileUrl, { Range: `bytes=-${count}` }, [404, 416]);
    if (response.status !== 206) return { bytes: new Uint8Array(), size: 0 };
    const size = Number(response.headers.get("Content-Range")?.split("/")[1]);
    return { bytes: new Uint8Array(await response.arrayBuffer()), size };
  }

  /** Gives fewer bytes than asked for when the file has shrunk. */
  async read(from: number, to: number): Promise<Uint8Array> {
    const response = await this.get(this.fileUrl, { Range: `bytes=${from}-${to - 1}` }, [404, 416]);
    return response.status === 206 ? new Uint8Array(await response.arrayBuffer()) : new Uint8Array();
  }

  locate(place: { line: number } | { offset: number }): Promise<LinePosition> {
    return this.ask("lines", place, this.closed);
  }

  search(terms: SearchTerms, range: SearchRange, abandoned: AbortSignal): Promise<SearchResult> {
    return this.ask("search", { ...terms, ...range }, AbortSignal.any([this.closed, abandoned]));
  }

  private get fileUrl(): string {
    const path = this.path.split("/").map(encodeURIComponent).join("/");
    return `api/v3/jobs/${encodeURIComponent(this.jobId)}/output/${path}`;
  }

  private async ask<T>(route: string, parameters: object, signal: AbortSignal): Promise<T> {
    const query = new URLSearchParams({ path: this.path, ...parameters });
    const response = await this.get(
      `api/portal/jobs/${encodeURIComponent(this.jobId)}/${route}?${query}`,
      {},
      [],
      signal,
    );
    return response.json();
  }

  private async get(url: string, headers: HeadersInit, expected: number[], signal = this.closed): Promise<Response> {
    const response = await fetch(url, { headers, signal, cache: "no-store" });
    if (response.ok || expected.includes(response.status)) return response;
    if (response.status === 401) throw new Refusal("You are signed out. Reload the page to sign in.");
    const problem = await response.json().catch(() => ({}));
    const message = problem.message ?? problem.detail ?? `The server answered ${response.status}.`;
    throw response.status < 500 ? new Refusal(message) : new Error(message);
  }
}
