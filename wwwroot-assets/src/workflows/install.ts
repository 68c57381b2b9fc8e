import type { Repository, Workflow } from "../api-types.ts";
import { create, find, part, prose } from "../shell/dom.ts";
import { acceptDrops } from "../shell/file-drop.ts";
import { RequestError } from "../shell/http.ts";
import { showRefusal } from "../shell/sending-bar.ts";
import { type UploadOptions, upload } from "../shell/upload.ts";
import { sendResumably } from "../storage/resumable.ts";
import { whileSending } from "./sending.ts";

/** Installs a workflow from a zip as soon as that is picked, from a git address, or from a folder on the server. */
export function startInstall(root: HTMLElement): void {
  const form = find<HTMLFormElement>(root, "form");
  const picker = find<HTMLInputElement>(root, "#install-zip");
  const result = part(root, "result");
  const conflict = part(root, "conflict");

  async function install(source: File | Repository, replace = false): Promise<void> {
    result.hidden = true;
    conflict.hidden = true;
    const failure = await whileSending(root, async (options) => {
      const answer = await upload(`${root.dataset.api}?replace=${replace}`, await bodyOf(source, options), options);
      const { name, version, warnings } = JSON.parse(answer.text) as Workflow;
      result.replaceChildren(
        `${name} ${version} is installed.`,
        ...warnings.map((warning) => create("p", { className: "field-hint" }, ...prose(warning))),
      );
      result.hidden = false;
      form.reset();
    });
    conflict.hidden = !(failure instanceof RequestError && failure.status === 409);
    find(conflict, "button").onclick = () => install(source, true);
  }

  /** Only a dataset may be larger than a package. It goes by way of the admin's files. */
  async function bodyOf(source: File | Repository, options: UploadOptions): Promise<Blob> {
    if (source instanceof File && source.size <= Number(root.dataset.maxZip))
      return source.slice(0, source.size, "application/zip");

    const named: Repository = source instanceof File ? { file: await sendResumably(source, {}, options) } : source;
    return new Blob([JSON.stringify(named)], { type: "application/json" });
  }

  const installZip = (file: File | undefined) => file && install(file);
  const folder = find<HTMLInputElement>(root, "#install-folder");
  part(root, "folder").onclick = () => install({ folder: folder.value.trim() });
  picker.onchange = () => {
    void installZip(picker.files?.[0]);
    picker.value = "";
  };
  acceptDrops(root, (files, folders) => {
    if (folders.length > 0) showRefusal(root, `\`${folders[0]}\` is a folder: zip it first.`);
    else if (!picker.matches(":disabled")) void installZip(files[0]);
  });
  form.onsubmit = (event) => {
    event.preventDefault();
    const repository: Repository = {
      url: find<HTMLInputElement>(root, "#install-url").value,
      ref: find<HTMLInputElement>(root, "#install-ref").value,
    };
    void install(document.activeElement === folder ? { folder: folder.value.trim() } : repository);
  };
}
