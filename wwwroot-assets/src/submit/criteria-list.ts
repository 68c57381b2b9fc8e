import { announceEdit, create, iconButton } from "../shell/dom.ts";
import { TagField } from "./tag-field.ts";

/** The ordered sets of cluster tags: a first choice, and any fallbacks. */
export class CriteriaList {
  #rows: TagField[] = [];

  constructor(private readonly host: HTMLElement) {}

  get value(): string[][] {
    return this.#rows.map((row) => row.value);
  }

  set value(criteria: string[][]) {
    const sets = criteria.length > 0 ? criteria : [[]];
    this.#rows = [];
    const onclick = () => this.#edit([...this.value, []], sets.length);
    this.host.replaceChildren(
      ...sets.map((tags, index) => this.#row(tags, index, sets.length)),
      create("button", { type: "button", className: "link", onclick }, "Add a fallback"),
    );
  }

  #row(tags: string[], index: number, count: number): HTMLElement {
    const box = create("div", {});
    const field = new TagField(box, this.host.dataset.completions);
    field.value = tags;
    field.input.setAttribute("aria-describedby", "error-clusterCriterias hint-clusterCriterias");
    if (index === 0) field.input.id = "field-clusterCriterias";
    else field.input.ariaLabel = `Fallback ${index}`;
    this.#rows.push(field);

    const row = create("div", { className: "criterion" }, box);
    if (count === 1) return row;

    const name = `row ${index + 1}`;
    const up = iconButton("↑", `Move ${name} up`, () => this.#move(index, index - 1));
    const down = iconButton("↓", `Move ${name} down`, () => this.#move(index, index + 1));
    const remove = iconButton("×", `Remove ${name}`, () => this.#edit(this.value.toSpliced(index, 1), index - 1));
    [up.disabled, down.disabled] = [index === 0, index === count - 1];
    row.prepend(create("span", { className: "muted" }, `${index + 1}.`));
    row.append(up, down, remove);
    return row;
  }

  #move(from: number, to: number): void {
    const sets = this.value;
    sets.splice(to, 0, ...sets.splice(from, 1));
    this.#edit(sets, to);
  }

  #edit(criteria: string[][], focusRow: number): void {
    this.value = criteria;
    this.#rows[Math.max(0, focusRow)]?.input.focus();
    announceEdit(this.host);
  }
}
