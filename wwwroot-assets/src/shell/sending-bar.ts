import { find, part, prose } from "./dom.ts";
import { formatSize } from "./format.ts";
import type { UploadOptions } from "./upload.ts";

let sendingCount = 0;

export function isSending(): boolean {
  return sendingCount > 0;
}

/** Shows in SendingBar.razor why a form was refused, or with no message takes that away. */
export function showRefusal(root: HTMLElement, message = ""): void {
  const notice = part(root, "refusal");
  notice.replaceChildren(...prose(message));
  notice.hidden = message === "";
}

/** Does uploads under SendingBar.razor, which shows their progress and can cancel them. Leaving the page asks first. */
export async function withSendingBar<T>(
  root: HTMLElement,
  send: (options: UploadOptions & { signal: AbortSignal }) => Promise<T>,
): Promise<T> {
  const panel = part(root, "sending");
  const sent = part(root, "sent");
  const bar = find<HTMLProgressElement>(panel, "progress");
  const sending = new AbortController();
  const showWaiting = (words: string) => {
    bar.removeAttribute("value");
    sent.textContent = words;
  };
  const onProgress = (bytes: number, total: number) => {
    if (bytes >= total) return showWaiting("Working…");
    bar.value = bytes / total;
    sent.textContent = `${formatSize(bytes)} of ${formatSize(total)}`;
  };

  const onCut = () => showWaiting("The connection is cut. The upload goes on when it is back.");

  part(root, "cancel").onclick = () => sending.abort(new Error("The upload was cancelled."));
  addEventListener("beforeunload", (event) => event.preventDefault(), { signal: sending.signal });
  showWaiting("Sending…");
  sendingCount++;
  panel.hidden = false;
  try {
    return await send({ signal: sending.signal, onProgress, onCut });
  } finally {
    sendingCount--;
    panel.hidden = true;
    sending.abort();
  }
}
