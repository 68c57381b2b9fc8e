import { showRefusal, withSendingBar } from "../shell/sending-bar.ts";
import type { UploadOptions } from "../shell/upload.ts";

/**
 * Does a form's uploads under its SendingBar. The form takes no input meanwhile, and a failure is shown and returned.
 */
export async function whileSending(
  root: HTMLElement,
  send: (options: UploadOptions) => Promise<void>,
): Promise<unknown> {
  const controls = root.querySelectorAll<HTMLButtonElement>('fieldset, [type="submit"]');
  showRefusal(root);
  for (const control of controls) control.disabled = true;
  try {
    await withSendingBar(root, send);
    return undefined;
  } catch (error) {
    showRefusal(root, error instanceof Error ? error.message : String(error));
    return error;
  } finally {
    for (const control of controls) control.disabled = false;
  }
}
