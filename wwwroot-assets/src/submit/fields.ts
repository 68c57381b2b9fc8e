import type { Problem } from "../api-types.ts";
import { announceEdit, part, prose } from "../shell/dom.ts";
import { AttachmentList } from "./attachment-list.ts";
import { CriteriaList } from "./criteria-list.ts";
import { type Draft, scriptNameOf, scriptOf, shellWord } from "./draft.ts";
import { TagField } from "./tag-field.ts";

type TextBox = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

/** The form's controls: reads a draft from them, writes one to them, and marks those that are wrong. */
export class Fields {
  readonly #boxes = new Map<string, TextBox>();
  readonly #lists = new Map<string, TagField>();
  readonly #criteria: CriteriaList;
  readonly #attachments: AttachmentList;
  readonly #pick: HTMLSelectElement;

  constructor(
    private readonly root: HTMLElement,
    onFolders: (names: string[]) => void,
  ) {
    for (const box of root.querySelectorAll<TextBox>("[name]")) this.#boxes.set(box.name, box);
    for (const host of root.querySelectorAll<HTMLElement>("[data-list]")) {
      const { list = "", completions } = host.dataset;
      const field = new TagField(host, completions);
      field.input.id = `field-${list}`;
      field.input.setAttribute("aria-describedby", `error-${list} hint-${list}`);
      this.#lists.set(list, field);
    }
    this.#criteria = new CriteriaList(part(root, "criteria"));
    this.#attachments = new AttachmentList(root, onFolders);
    this.#pick = part(root, "pick");
    this.#pick.oninput = () => this.#fillInTags();
    part(root, "use-script").onclick = () => this.#nameScriptInArguments();
  }

  read(): Draft {
    const textOf = (box: TextBox) => (isCheckbox(box) ? (box.checked ? "on" : "") : box.value);
    return {
      texts: Object.fromEntries([...this.#boxes].map(([name, box]) => [name, textOf(box)])),
      lists: Object.fromEntries([...this.#lists].map(([name, field]) => [name, field.value])),
      clusterCriteria: this.#criteria.value,
      attachments: this.#attachments.value,
    };
  }

  write(draft: Draft): void {
    for (const [name, box] of this.#boxes) {
      if (isCheckbox(box)) box.checked = Boolean(draft.texts[name]);
      else box.value = draft.texts[name] ?? "";
    }
    for (const [name, field] of this.#lists) field.value = draft.lists[name] ?? [];
    this.#criteria.value = draft.clusterCriteria;
    this.#attachments.value = draft.attachments;
  }

  /** Updates what depends on the values: the script's hints, the picked command and the count of options. */
  updateDerived(draft: Draft): void {
    const script = scriptOf(draft) && shellWord(scriptNameOf(draft));
    const words = draft.texts.commandArgs ?? "";
    this.#boxes.get("commandArgs")?.setAttribute("placeholder", script);
    part(this.root, "unused-script").hidden = !script || !words.trim() || words.includes(scriptNameOf(draft));

    const tags = JSON.stringify(draft.lists.commandCriteria);
    const picked = [...this.#pick.options].find(({ dataset }) => JSON.stringify(parse(dataset.command)) === tags);
    this.#pick.value = picked?.value ?? "";

    this.#countFolded("more", draft, "Memory, timeout, tags…");
    this.#countFolded("sequence", draft, "After other jobs, attempts…");
  }

  #countFolded(section: string, draft: Draft, whenEmpty: string): void {
    const folded = part(this.root, section).querySelectorAll<HTMLElement>("[name], [data-list]");
    const names = [...folded].map((control) => control.dataset.list ?? control.getAttribute("name") ?? "");
    const set = names.filter((name) => (draft.texts[name] ?? draft.lists[name])?.length).length;
    part(this.root, `${section}-count`).textContent = set > 0 ? `${set} set` : whenEmpty;
  }

  /** What the page calls a field, and the most characters that it may hold. */
  describe(name: string): { label: string; max: number } {
    const max = Number(this.#boxes.get(name)?.dataset.max ?? Number.POSITIVE_INFINITY);
    return { label: this.#field(name)?.dataset.label ?? name, max };
  }

  mark(problems: Problem[]): void {
    for (const field of this.root.querySelectorAll<HTMLElement>(".field[data-field]")) {
      const problem = problems.find((found) => found.field === field.dataset.field);
      field.querySelector(".field-error")?.replaceChildren(...prose(problem?.message ?? "").filter(Boolean));
      field.querySelector("input, select, textarea")?.setAttribute("aria-invalid", String(problem !== undefined));
    }
  }

  /** Goes to the first field that is marked, also if it is folded away. */
  focusFirstMarked(): void {
    const control = this.root.querySelector<HTMLElement>('[aria-invalid="true"]');
    control?.closest("details")?.toggleAttribute("open", true);
    control?.focus({ preventScroll: true });
    control?.scrollIntoView({ block: "center" });
  }

  #field(name: string): HTMLElement | null {
    return this.root.querySelector(`.field[data-field="${name}"]`);
  }

  #fillInTags(): void {
    const { clusters, command } = this.#pick.selectedOptions[0]?.dataset ?? {};
    const commandTags = this.#lists.get("commandCriteria");
    this.#criteria.value = parse<string[][]>(clusters) ?? [];
    if (commandTags) commandTags.value = parse<string[]>(command) ?? [];
  }

  #nameScriptInArguments(): void {
    const box = this.#boxes.get("commandArgs");
    if (!box) return;
    box.value = `${box.value.trimEnd()} ${shellWord(scriptNameOf(this.read()))}`;
    box.focus();
    announceEdit(box);
  }
}

function isCheckbox(box: TextBox): box is HTMLInputElement & { type: "checkbox" } {
  return box.type === "checkbox";
}

function parse<T>(json: string | undefined): T | undefined {
  return json === undefined ? undefined : (JSON.parse(json) as T);
}
