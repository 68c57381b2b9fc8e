import { isOffline } from "../shell/connection.ts";
import { find, part } from "../shell/dom.ts";
import { defineElement } from "../shell/element.ts";
import { acceptDrops } from "../shell/file-drop.ts";
import { describe, RequestError } from "../shell/http.ts";
import { showRefusal, withSendingBar } from "../shell/sending-bar.ts";
import { pickStoredFile } from "./picker.ts";
import { sendResumably } from "./resumable.ts";

/** Runs UploadPanel.razor. Files are sent one after another, and go on if the user opens another page. */
defineElement("portal-file-upload", (root) => {
  const picker = part<HTMLInputElement>(root, "picker");
  const conflict = part(root, "conflict");
  let queue = Promise.resolve();

  async function send(files: File[], folder: string, replace: boolean): Promise<void> {
    const taken: File[] = [];
    const refusals: string[] = [];
    showRefusal(root);
    conflict.hidden = true;
    await withSendingBar(root, async (options) => {
      for (const file of files) {
        try {
          await sendResumably(file, { address: `${folder}/${file.name}`, replace }, options);
        } catch (error) {
          if (error instanceof RequestError && error.status === 409) taken.push(file);
          refusals.push(`\`${file.name}\`: ${describe(error)}`);
        }

        find<HTMLFormElement>(root, "form").reset();
        if (options.signal.aborted) return;
      }
    });

    showRefusal(
      root,
      refusals.slice(0, 5).join(" ") + (refusals.length > 5 ? ` And ${refusals.length - 5} more.` : ""),
    );
    conflict.hidden = taken.length === 0;
    find(conflict, "button").onclick = () => enqueue(taken, folder, true);
    if (isOffline() && root.isConnected && refusals.length === 0) location.reload();
  }

  function enqueue(files: File[], folder = root.dataset.folder ?? "", replace = false): void {
    if (files.length > 0) queue = queue.then(() => send(files, folder, replace));
  }

  picker.onchange = () => {
    enqueue([...(picker.files ?? [])]);
    picker.value = "";
  };
  acceptDrops(root, (files, [folder]) => {
    if (folder)
      showRefusal(root, `\`${folder}\` is a folder: drop the files that are in it, or use \`portal files put\`.`);
    else enqueue(files);
  });
});

/** Runs AddStoredFile.razor. */
defineElement("portal-add-file", (root) => {
  const picker = part<HTMLInputElement>(root, "picker");

  function write(address: string): void {
    const box = find<HTMLInputElement | HTMLTextAreaElement>(
      root.previousElementSibling as HTMLElement,
      "textarea, input",
    );
    box.value = box instanceof HTMLTextAreaElement ? `${box.value.trim()}\n${address}`.trim() : address;
    box.dispatchEvent(new Event("change", { bubbles: true }));
  }

  part(root, "stored").onclick = async () => {
    const file = await pickStoredFile();
    if (file) write(file.address);
  };
  picker.onchange = async () => {
    const [file] = picker.files ?? [];
    picker.value = "";
    showRefusal(root);
    try {
      if (file) write(await withSendingBar(root, (options) => sendResumably(file, {}, options)));
    } catch (error) {
      showRefusal(root, describe(error));
    }
  };
});
