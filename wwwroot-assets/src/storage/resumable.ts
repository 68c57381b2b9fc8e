import { DetailedError, Upload } from "tus-js-client";
import type { FileUpload } from "../api-types.ts";
import { RequestError, requestJson, urlOf } from "../shell/http.ts";
import type { UploadOptions } from "../shell/upload.ts";

/** Small enough for a proxy's limit on one request. */
const chunkBytes = 64 << 20;

/** Half an hour in all. The count starts anew whenever bytes have arrived. */
const retryDelays = [0, 1000, ...Array<number>(600).fill(3000)];

export interface Target {
  /** Without one, it goes into a folder of its own under `uploads`, and the same file is never sent twice. */
  address?: string;
  replace?: boolean;
}

/** Sends a file into a file area, and returns its address. It waits out a cut, and goes on from an earlier try. */
export async function sendResumably(file: File, { address, replace }: Target, options: UploadOptions): Promise<string> {
  const { signal, onProgress, onCut } = options;
  await requireReadable(file);
  const url = await new Promise<string>((resolve, reject) => {
    signal?.throwIfAborted();
    const upload = new Upload(file, {
      endpoint: urlOf("api/portal/uploads"),
      chunkSize: chunkBytes,
      retryDelays,
      metadata: { path: address ?? `${newFolder()}/${file.name}`, replace: String(replace === true) },
      fingerprint: async () => JSON.stringify([document.baseURI, address, file.name, file.size, file.lastModified]),
      removeFingerprintOnSuccess: address !== undefined,
      onAfterResponse(request, response) {
        // The client would take any such answer to mean that the upload is gone, and start from nothing.
        const status = response.getStatus();
        if (request.getMethod() === "HEAD" && status >= 400 && status !== 404) throw RequestError.refused(status, "");
      },
      onShouldRetry(error) {
        const { status } = refusalOf(error);
        const isPassing =
          status === 0 || status >= 500 || (status === 409 && error.originalRequest.getMethod() !== "POST");
        if (isPassing) void requireReadable(file).then(onCut, stop);
        return isPassing;
      },
      onProgress,
      onError: (error) => reject(refusalOf(error)),
      onSuccess() {
        signal?.removeEventListener("abort", cancel);
        resolve(upload.url ?? "");
      },
    });
    const stop = (reason: unknown) => {
      void upload.abort();
      reject(reason);
    };
    const cancel = () => stop(signal?.reason);
    signal?.addEventListener("abort", cancel);
    upload.findPreviousUploads().then((earlier) => {
      const latest = earlier.sort((a, b) => Date.parse(b.creationTime) - Date.parse(a.creationTime))[0];
      if (latest) upload.resumeFromPreviousUpload(latest);
      if (!signal?.aborted) upload.start();
    }, reject);
  });
  return (await requestJson<FileUpload>(url)).address;
}

/** A browser refuses to read a file that has changed since it was picked, and an upload would report that as a cut. */
export async function requireReadable(file: File): Promise<void> {
  try {
    await file.slice(0, 1).arrayBuffer();
  } catch {
    throw new Error(`\`${file.name}\` has changed or moved since you attached it: attach it again.`);
  }
}

function newFolder(): string {
  const [random = 0] = crypto.getRandomValues(new Uint16Array(1));
  return `uploads/${new Date().toISOString().slice(0, 10)}-${random.toString(16).padStart(4, "0")}`;
}

function refusalOf(error: Error): RequestError {
  const { originalResponse: response, causingError } =
    error instanceof DetailedError ? error : ({} as Partial<DetailedError>);
  if (causingError instanceof RequestError) return causingError;
  return response ? RequestError.refused(response.getStatus(), response.getBody()) : RequestError.unanswered();
}
