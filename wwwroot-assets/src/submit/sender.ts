import { RequestError } from "../shell/http.ts";
import type { Limits } from "../storage/picked-files.ts";

export const jobsPath = "api/v3/jobs";

/** A random UUID. `crypto.randomUUID` is withheld on a plain HTTP origin. */
export function newJobId(): string {
  const digit = (place: string) => {
    const [random = 0] = crypto.getRandomValues(new Uint8Array(1));
    return (place === "x" ? random % 16 : 8 + (random % 4)).toString(16);
  };
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, digit);
}

/** Whether the job may exist despite this failure, because no answer came or only a proxy's. */
export function mayHaveArrived(error: unknown): boolean {
  return !(error instanceof RequestError) || [0, 502, 504].includes(error.status);
}

export const stillSending =
  "This form is still being sent, and its job will show under Jobs. Submitting it again makes no second one.";

interface Attempt {
  /** The id of a try that is under way, or got no answer. */
  earlierId: string | undefined;
  /** Keeps the id in the draft, for as long as the job may exist under it. */
  remember(id?: string): Promise<void>;
  /** Uploads the large files, which edits the draft. */
  prepare(): Promise<void>;
  send(id: string): Promise<unknown>;
}

/** Sends a job so that a second try cannot make a second job, and returns its id. */
export async function sendOnce({ earlierId, remember, prepare, send }: Attempt): Promise<string> {
  const id = earlierId ?? newJobId();
  await remember(id);
  await prepare();
  await remember(id);
  try {
    await send(id);
  } catch (error) {
    if (earlierId && error instanceof RequestError && error.status === 409) return id;
    if (!mayHaveArrived(error)) await remember();
    throw error;
  }
  return id;
}

/** A saved job's own files lie in the database, so more of them go into the user's area. */
export function limitsForSaving({ maxFileBytes }: Limits): Limits {
  const maxTotalBytes = 30 << 20;
  return { maxFileBytes: Math.min(maxFileBytes, maxTotalBytes), maxTotalBytes };
}
