import type { Error as ErrorBody, Problem } from "../api-types.ts";

/** A request that failed, with a message for the user. */
export class RequestError extends Error {
  /** @param status 0 when no answer came, so the server may or may not have acted. */
  constructor(
    readonly status: number,
    message: string,
    readonly problems: readonly Problem[] = [],
  ) {
    super(message);
  }

  static unanswered(): RequestError {
    return new RequestError(0, "Portal did not answer. Check the connection, and try again.");
  }

  /** Portal's own errors carry a message. A proxy's do not. */
  static refused(status: number, body: string): RequestError {
    if (status === 401) return new RequestError(status, "You are no longer signed in. Reload the page to sign in.");
    try {
      const { message, problems } = JSON.parse(body) as Partial<ErrorBody>;
      if (typeof message === "string") return new RequestError(status, message, problems ?? []);
    } catch {
      // Not JSON, so the status is all there is to tell.
    }
    const remedy = status === 413 ? "The upload is too large for it: send less." : "Try again shortly.";
    return new RequestError(status, `The server in front of Portal answered ${status}. ${remedy}`);
  }
}

/** Resolves a path against the page's base, so that it holds on a sub-path too. */
export function urlOf(path: string): string {
  return new URL(path, document.baseURI).href;
}

/** `fetch`, which throws a {@link RequestError} for anything but success or an abort. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const response = await fetch(urlOf(path), init).catch(() => {
    init.signal?.throwIfAborted();
    throw RequestError.unanswered();
  });
  if (!response.ok) throw RequestError.refused(response.status, await response.text());
  return response;
}

/** Like {@link request}, for a JSON answer. `T` is one of the generated types in api-types.ts. */
export async function requestJson<T>(path: string, init: RequestInit = {}): Promise<T> {
  const response = await request(path, init);
  return response.json();
}

/** Whether the server understood the request and said no, so that repeating it is of no use. */
export function isRefusal(error: unknown): error is RequestError {
  return error instanceof RequestError && error.status >= 400 && error.status < 500;
}

export function describe(error: unknown): string {
  if (error instanceof TypeError) return "The server cannot be reached.";
  return error instanceof Error ? error.message : String(error);
}

/** One of Portal's own routes for a job. */
export function jobRoute(jobId: string, route: string, parameters: object = {}): string {
  return `api/portal/jobs/${encodeURIComponent(jobId)}/${route}?${new URLSearchParams({ ...parameters })}`;
}
