import type { Directory, DirectoryEntry } from "../api-types.ts";
import { create, find, setText } from "../shell/dom.ts";
import { delayUntilVisible } from "../shell/element.ts";
import { formatCount, formatSize } from "../shell/format.ts";
import { describe, isRefusal, requestJson } from "../shell/http.ts";

const maxShown = 500;
const refreshMs = 2000;
/** So that part-2 comes before part-10. */
const names = new Intl.Collator(undefined, { numeric: true });

/** Opening a folder replaces the list, and with it the link that had the focus. */
let takesFocus = false;

addEventListener("click", ({ target }) => {
  takesFocus = target instanceof Element && target.closest(".files-folder, .files-bar nav a") !== null;
});

/** The entries of one folder, as links that Blazor follows. See FileBrowser.razor. */
export class FileList {
  private readonly filter: HTMLInputElement;
  private readonly list: HTMLElement;
  private readonly status: HTMLElement;
  private entries: DirectoryEntry[] | undefined;
  private links = new Map<string, HTMLAnchorElement>();

  constructor(
    private readonly root: HTMLElement,
    closed: AbortSignal,
  ) {
    this.filter = find(root, "input");
    this.list = find(root, "ul");
    this.status = find(root, "[role=status]");
    this.filter.addEventListener("input", () => this.draw());
    new MutationObserver(() => this.showChosen()).observe(root, { attributeFilter: ["data-chosen"] });
    void this.follow(closed);
  }

  private async follow(closed: AbortSignal): Promise<void> {
    // A folder of very many files is asked for less often.
    for (; !closed.aborted; await delayUntilVisible(refreshMs + (this.entries?.length ?? 0))) {
      try {
        const url = this.root.dataset.url ?? "";
        const { directories, files } = await requestJson<Directory>(url, { signal: closed, cache: "no-store" });
        this.entries = [directories, files].flatMap((some) => some.sort((a, b) => names.compare(a.name, b.name)));
        this.draw();
        if (takesFocus && document.activeElement === document.body)
          (this.list.querySelector("a") ?? this.filter).focus({ preventScroll: true });
        if (!("live" in this.root.dataset)) return;
      } catch (error) {
        setText(this.status, describe(error));
        if (isRefusal(error)) return;
      }
    }
  }

  private showChosen(): void {
    this.draw();
    // On a phone the preview lies below the list, and out of sight.
    const preview = this.root.nextElementSibling as HTMLElement | null;
    if (preview && preview.offsetTop > this.root.offsetTop) preview.scrollIntoView({ block: "nearest" });
  }

  private draw(): void {
    if (!this.entries) return;
    const chosen = this.root.dataset.chosen;
    // An address from outside may name a folder without its final slash.
    if (this.entries.some(({ name }) => name === `${chosen}/`)) {
      location.replace(new URL(this.linkTo(`${chosen}/`), document.baseURI));
    }

    const sought = this.filter.value.trim().toLowerCase();
    const matching = this.entries.filter(({ name }) => name.toLowerCase().includes(sought));
    const links = new Map(matching.slice(0, maxShown).map((entry) => [entry.name, this.linkOf(entry)]));
    for (const [name, link] of links) link.ariaCurrent = name === chosen ? "true" : null;

    // Links that stay are left in place, which keeps the keyboard's focus.
    for (const [name, link] of this.links) if (!links.has(name)) link.parentElement?.remove();
    let next = this.list.firstElementChild;
    for (const link of links.values()) {
      if (link.parentElement) next = link.parentElement.nextElementSibling;
      else this.list.insertBefore(create("li", {}, link), next);
    }
    this.links = links;

    const none = sought ? "No name matches." : "This folder is empty.";
    const more = `Showing ${maxShown} of ${formatCount(matching.length)}. Filter by name to find the others.`;
    setText(this.status, matching.length === 0 ? none : matching.length > maxShown ? more : "");
  }

  private linkOf({ name, size, lastModified }: DirectoryEntry): HTMLAnchorElement {
    const isFolder = name.endsWith("/");
    const link =
      this.links.get(name) ??
      create(
        "a",
        { href: this.linkTo(name), className: isFolder ? "files-folder" : "files-file" },
        create("span", {}, isFolder ? name.slice(0, -1) : name),
        create("small"),
      );
    link.title = `Modified ${new Date(lastModified).toLocaleString()}`;
    setText(find(link, "small"), isFolder ? "" : formatSize(size));
    return link;
  }

  /** The folder's link ends in its path, so a name can be appended. */
  private linkTo(name: string): string {
    return `${this.root.dataset.link}${encodeURIComponent(name)}`;
  }
}
