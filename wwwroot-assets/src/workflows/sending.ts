import { find, part, prose } from "../shell/dom.ts";
import { formatSize } from "../shell/format.ts";
import type { UploadOptions } from "../shell/upload.ts";

/** Shows why a form was refused, or with no message takes that away. */
export function showRefusal(root: HTMLElement, message = ""): void {
  const notice = part(root, "refusal");
  notice.replaceChildren(...prose(message));
  notice.hidden = message === "";
}

/** Does a form's uploads under its SendingBar. The form takes no input meanwhile, and a failure is shown and returned. */
export async function whileSending(
  root: HTMLElement,
  closed: AbortSignal,
  send: (options: UploadOptions) => Promise<void>,
): Promise<unknown> {
  const [panel, sent] = [part(root, "sending"), part(root, "sent")];
  const bar = find<HTMLProgressElement>(panel, "progress");
  const controls = root.querySelectorAll<HTMLButtonElement>('fieldset, [type="submit"]');
  const sending = new AbortController();
  const setBusy = (busy: boolean) => {
    panel.hidden = !busy;
    for (const control of controls) control.disabled = busy;
  };
  const onProgress = (bytes: number, total: number) => {
    if (bytes < total) bar.value = bytes / total;
    else bar.removeAttribute("value");
    sent.textContent = bytes < total ? `${formatSize(bytes)} of ${formatSize(total)}` : "Working…";
  };

  part(root, "cancel").onclick = () => sending.abort(new Error("The upload was cancelled."));
  addEventListener("beforeunload", (event) => event.preventDefault(), { signal: sending.signal });
  showRefusal(root);
  onProgress(0, 0);
  setBusy(true);
  try {
    await send({ signal: AbortSignal.any([sending.signal, closed]), onProgress });
    return undefined;
  } catch (error) {
    showRefusal(root, error instanceof Error ? error.message : String(error));
    return error;
  } finally {
    setBusy(false);
    sending.abort();
  }
}
