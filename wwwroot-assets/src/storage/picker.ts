import type { FileListing, StoredFile } from "../api-types.ts";
import { create } from "../shell/dom.ts";
import { formatCount, formatSize } from "../shell/format.ts";
import { describe, requestJson } from "../shell/http.ts";

const maxShown = 200;

/** Lets the user pick one of their files, or a team's. Undefined if they pick none. */
export function pickStoredFile(): Promise<StoredFile | undefined> {
  const place = create("code");
  const filter = create("input", {
    className: "input",
    type: "search",
    placeholder: "Filter by name",
    ariaLabel: "Filter by name",
  });
  const list = create("ul");
  const status = create("p", { className: "muted", role: "status" });
  const cancel = create("button", { type: "button", className: "button" }, "Cancel");
  const dialog = create(
    "dialog",
    { className: "panel file-picker", ariaLabel: "Choose from my files" },
    create("h2", {}, "Choose from my files"),
    place,
    filter,
    list,
    status,
    cancel,
  );
  cancel.onclick = () => dialog.close();
  let picked: StoredFile | undefined;

  function row(label: string, note: string, onclick: () => void): HTMLElement {
    const button = create("button", { type: "button", className: "link", onclick }, label);
    return create("li", {}, button, create("small", { className: "muted" }, note));
  }

  function choose(entry: StoredFile): void {
    if (entry.isFolder) return void open(entry.address);
    picked = entry;
    dialog.close();
  }

  function draw({ address, entries, teams }: FileListing): void {
    const matching = entries.filter(({ name }) => name.toLowerCase().includes(filter.value.trim().toLowerCase()));
    const others =
      address === "files:"
        ? teams.map((team) => row(`@${team}`, "team", () => open(`@${team}`)))
        : [row("Up", "", () => open(address.slice(0, Math.max(0, address.lastIndexOf("/")))))];
    const rows = matching
      .slice(0, maxShown)
      .map((entry) => row(entry.name, entry.isFolder ? "folder" : formatSize(entry.size), () => choose(entry)));
    place.textContent = address;
    list.replaceChildren(...others, ...rows);
    status.textContent = entries.length === 0 ? "There are no files here. Upload some on the Files page." : "";
    if (matching.length > maxShown) status.textContent = `Showing ${maxShown} of ${formatCount(matching.length)}.`;
  }

  async function open(path: string): Promise<void> {
    try {
      const listing = await requestJson<FileListing>(`api/portal/files?${new URLSearchParams({ path })}`);
      filter.value = "";
      filter.oninput = () => draw(listing);
      draw(listing);
      filter.focus();
    } catch (error) {
      status.textContent = describe(error);
    }
  }

  document.body.append(dialog);
  dialog.showModal();
  void open("");
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(picked);
    };
  });
}
