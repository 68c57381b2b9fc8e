import { create } from "../shell/dom.ts";
import { type Span, styleAfter, toSpans } from "./ansi.ts";
import type { RowWindow } from "./row-window.ts";
import type { Row } from "./rows.ts";

/** What stands out: the row at an offset, and every occurrence of some text. */
export interface Emphasis {
  offset?: number;
  text?: RegExp;
}

/** Per run of text. One letter sought in long lines would otherwise make an element of every other character. */
const maxMarks = 50;

/** Keeps one element per row of a window. Log text only ever becomes text nodes. */
export class RowList {
  private drawn = new Map<Row, HTMLElement>();
  private readonly styles = new WeakMap<Row, string>();
  private emphasis: Emphasis = {};
  private numberedFrom: number | undefined;

  constructor(
    readonly element: HTMLElement,
    private readonly linkTo: (line: number) => string,
  ) {}

  elementOf(row: Row | undefined): HTMLElement | undefined {
    return row && this.drawn.get(row);
  }

  emphasise(emphasis: Emphasis): void {
    const textChanged = String(emphasis.text) !== String(this.emphasis.text);
    this.emphasis = emphasis;
    if (!textChanged) return;
    for (const [row, element] of this.drawn) {
      element.lastElementChild?.replaceChildren(...this.content((this.styles.get(row) ?? "") + decode(row)));
    }
  }

  /** Leaves alone the elements of rows that stay, which keeps the user's selection. */
  draw({ rows, lineBase }: RowWindow): void {
    const staying = new Set(rows);
    for (const [row, element] of this.drawn) if (!staying.has(row)) element.remove();

    const drawn = new Map<Row, HTMLElement>();
    const chosen = this.emphasis.offset ?? -1;
    let next = this.element.firstElementChild;
    rows.forEach((row, index) => {
      let element = this.drawn.get(row);
      const isNew = !element;
      if (element) next = element.nextElementSibling;
      else element = this.element.insertBefore(this.create(row, rows[index - 1]), next);
      if (isNew || lineBase !== this.numberedFrom) this.number(element, row, lineBase);
      const isChosen = row.start <= chosen && chosen < row.end;
      // Tab reaches the link of one line only: that of a search or of "Go to line".
      if (element.classList.contains("log-chosen") !== isChosen)
        (element.firstElementChild as HTMLElement).tabIndex = isChosen ? 0 : -1;
      element.classList.toggle("log-chosen", isChosen);
      drawn.set(row, element);
    });
    this.drawn = drawn;
    this.numberedFrom = lineBase;
    const digits = String((lineBase ?? 0) + (rows.at(-1)?.line ?? 0)).length;
    if (lineBase !== undefined) this.element.style.setProperty("--log-digits", String(Math.max(3, digits)));
  }

  private create(row: Row, previous: Row | undefined): HTMLElement {
    const style = previous ? styleAfter(this.styles.get(previous) ?? "", decode(previous)) : "";
    this.styles.set(row, style);
    const number = create("a", { className: "log-number", tabIndex: -1 });
    const text = create("span", { className: "log-text" }, ...this.content(style + decode(row)));
    return create("div", { className: "log-line" }, number, text);
  }

  /** The number is drawn by CSS, so that it is left out of what is copied. */
  private number(element: HTMLElement, row: Row, lineBase: number | undefined): void {
    if (lineBase === undefined) return;
    const line = lineBase + row.line;
    const link = element.firstElementChild as HTMLAnchorElement;
    element.dataset.line = String(line);
    link.dataset.label = row.continues ? "↪" : String(line);
    link.href = this.linkTo(line);
    link.title = `Copy a link to line ${line}`;
  }

  private content(text: string): (Node | string)[] {
    return toSpans(text).flatMap((span) => {
      const parts = this.marked(span.text);
      return span.color || span.background || span.decorations.length ? [styled(span, parts)] : parts;
    });
  }

  private marked(text: string): (Node | string)[] {
    if (!this.emphasis.text) return [text];
    // The pattern is one group, so every second part is an occurrence.
    const parts = text.split(this.emphasis.text);
    const mark = (part: string) => create("mark", {}, part);
    const marked = parts.slice(0, 2 * maxMarks).map((part, index) => (index % 2 ? mark(part) : part));
    return [...marked, parts.slice(2 * maxMarks).join("")];
  }
}

const wholeText = new TextDecoder();

export function decode(row: Row): string {
  // Decoding as a stream holds back a character whose last bytes have not been written yet.
  return row.endsLine ? wholeText.decode(row.bytes) : new TextDecoder().decode(row.bytes, { stream: true });
}

function styled(span: Span, parts: (Node | string)[]): HTMLElement {
  const element = document.createElement("span");
  element.classList.add(...span.decorations.map((name) => `ansi-${name}`));
  if (span.background) {
    element.classList.add("ansi-filled");
    element.style.setProperty("--ansi-fill", span.background);
  }
  if (span.color) {
    element.classList.add("ansi-coloured");
    element.style.setProperty("--ansi-ink", span.color);
  }
  element.append(...parts);
  return element;
}
