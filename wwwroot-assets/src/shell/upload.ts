import { RequestError, urlOf } from "./http.ts";

export interface UploadOptions {
  method?: "POST" | "PUT";
  /** Cancels the upload, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (sentBytes: number, totalBytes: number) => void;
  /** A resumable upload waits for the connection to come back. */
  onCut?: () => void;
}

export interface UploadAnswer {
  location: string | null;
  text: string;
}

/**
 * Sends files over HTTP, since the page's own connection is no place for them. Rejects with a {@link RequestError}.
 * It uses XMLHttpRequest because `fetch` does not tell how much it has sent.
 */
export function upload(path: string, body: FormData | Blob, options: UploadOptions = {}): Promise<UploadAnswer> {
  const { method = "POST", signal, onProgress } = options;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const xhr = new XMLHttpRequest();
    const abort = () => xhr.abort();
    signal?.addEventListener("abort", abort);
    xhr.upload.onprogress = (event) => onProgress?.(event.loaded, event.total);
    xhr.onloadend = () => {
      signal?.removeEventListener("abort", abort);
      if (signal?.aborted) reject(signal.reason);
      else if (xhr.status === 0) reject(RequestError.unanswered());
      else if (xhr.status >= 300) reject(RequestError.refused(xhr.status, xhr.responseText));
      else resolve({ location: xhr.getResponseHeader("Location"), text: xhr.responseText });
    };
    xhr.open(method, urlOf(path));
    xhr.send(body);
  });
}
