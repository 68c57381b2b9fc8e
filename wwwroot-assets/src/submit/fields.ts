import type { Problem, ScriptSettings } from "../api-types.ts";
import type { Editor } from "../editor.ts";
import { announceEdit, part, prose } from "../shell/dom.ts";
import { PickedFiles } from "../storage/picked-files.ts";
import { CriteriaList } from "./criteria-list.ts";
import { type Draft, scriptArgumentsOf, scriptNameOf, scriptOf } from "./draft.ts";
import { inspectScript, plainArguments } from "./pasted-text.ts";
import { languageOf } from "./script-editor.ts";
import { TagField } from "./tag-field.ts";

type TextBox = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

/** The form's controls: reads a draft from them, writes one to them, and marks those that are wrong. */
export class Fields {
  readonly #boxes = new Map<string, TextBox>();
  readonly #lists = new Map<string, TagField>();
  readonly #criteria: CriteriaList;
  readonly attachments: PickedFiles;
  readonly #pick: HTMLSelectElement;
  #scriptArguments = "";
  editor: Editor | undefined;

  constructor(
    private readonly root: HTMLElement,
    onMistake: (message: string) => void,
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
    // The whole form takes a drop, since a near miss would make the browser open the file instead.
    this.attachments = new PickedFiles(root, { onMistake, inspect: inspectScript });
    this.#pick = part(root, "pick");
    this.#pick.oninput = () => this.#fillInTags();
    part(root, "use-script").onclick = () =>
      this.#changeArguments((text) => `${this.#scriptArguments} ${text.trimStart()}`);
    part(root, "make-plain").onclick = () => this.#changeArguments(plainArguments);
  }

  read(): Draft {
    const textOf = (box: TextBox) => (isCheckbox(box) ? (box.checked ? "on" : "") : box.value);
    return {
      texts: Object.fromEntries([...this.#boxes].map(([name, box]) => [name, textOf(box)])),
      lists: Object.fromEntries([...this.#lists].map(([name, field]) => [name, field.value])),
      clusterCriteria: this.#criteria.value,
      attachments: this.attachments.value,
    };
  }

  write(draft: Draft): void {
    for (const [name, box] of this.#boxes) {
      if (isCheckbox(box)) box.checked = Boolean(draft.texts[name]);
      else box.value = draft.texts[name] ?? "";
    }
    for (const [name, field] of this.#lists) field.value = draft.lists[name] ?? [];
    this.#criteria.value = draft.clusterCriteria;
    this.attachments.value = draft.attachments;
    this.editor?.reload();
  }

  /** Updates what depends on the values: the script's hints, the picked command and the count of options. */
  updateDerived(draft: Draft, settings?: ScriptSettings): void {
    const name = scriptNameOf(draft, settings);
    this.#scriptArguments = scriptArgumentsOf(draft, settings);
    this.#boxes.get("scriptName")?.setAttribute("placeholder", name);
    this.editor?.highlightAs((name === settings?.name && settings.language) || languageOf(name));
    part(this.root, "sql-hint").hidden = !settings?.sql || name.split(".").at(-1) !== settings.name.split(".").at(-1);

    const script = scriptOf(draft) && this.#scriptArguments;
    const words = draft.texts.commandArgs ?? "";
    this.#boxes.get("commandArgs")?.setAttribute("placeholder", script);
    part(this.root, "unused-script").hidden = !script || !words.trim() || words.includes(name);

    part(this.root, "pasted").hidden = plainArguments(words) === words;

    const tags = JSON.stringify(draft.lists.commandCriteria);
    const picked = [...this.#pick.options].find(({ dataset }) => JSON.stringify(parse(dataset.command)) === tags);
    this.#pick.value = picked?.value ?? "";

    this.#countFolded("more", draft, "Memory, timeout, tags…");
    this.#countFolded("sequence", draft, "Other jobs, attempts, whom to tell…");
  }

  /** Empties what only repeats a command's defaults, as after "Edit and run", so that another command brings its own. */
  dropDefaults(settings: ScriptSettings): void {
    const draft = this.read();
    const [name, words] = [this.#boxes.get("scriptName"), this.#boxes.get("commandArgs")];
    if (
      !name ||
      !words ||
      !scriptOf(draft) ||
      scriptNameOf(draft, settings) !== settings.name ||
      words.value !== settings.args
    )
      return;

    name.value = words.value = "";
    announceEdit(words);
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
      field
        .querySelector(".cm-content, input, select, textarea")
        ?.setAttribute("aria-invalid", String(problem !== undefined));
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

  #changeArguments(change: (text: string) => string): void {
    const box = this.#boxes.get("commandArgs");
    if (!box) return;
    box.value = change(box.value);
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
