import type { TablePreview } from "../api-types.ts";
import { create } from "../shell/dom.ts";
import { formatCount } from "../shell/format.ts";

/** What the user has chosen. The server detects the rest. */
interface TableFormat {
  encoding?: string;
  separator?: string;
}

const separators = { ",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar" };
const encodings = {
  "utf-8": "UTF-8",
  "utf-16": "UTF-16",
  "utf-16BE": "UTF-16, big-endian",
  "windows-1252": "Western (Windows-1252)",
  "windows-1250": "Central European (Windows-1250)",
  "windows-1251": "Cyrillic (Windows-1251)",
  macintosh: "Mac Roman",
  ibm850: "DOS (850)",
  shift_jis: "Japanese (Shift JIS)",
  gb18030: "Chinese (GB 18030)",
  big5: "Chinese (Big5)",
  "euc-kr": "Korean (EUC-KR)",
};
const numeric = /^$|^NA$|^[-+]?[\d.,]+(e[-+]?\d+)?%?$/i;

export function noteOf(text: string): HTMLElement {
  return create("p", { className: "preview-note" }, text);
}

/** @param before How many rows come before these. */
export function tableOf(
  { titles, header, rows, notes }: Omit<TablePreview, "encoding" | "separator">,
  before = 0,
): Node[] {
  const remarks = [...notes, ...(header.length ? [] : ["This file is empty."])];
  const classes = header.map((_, column) => (rows.every((row) => numeric.test(row[column] ?? "")) ? "number" : ""));
  const rowOf = (tag: "th" | "td", label: string, cells: string[]) =>
    create(
      "tr",
      {},
      create(tag, {}, label),
      ...cells.map((text, column) => create(tag, { className: classes[column] }, text)),
    );
  const table = create(
    "table",
    { className: "preview-table", hidden: header.length === 0 },
    create("thead", {}, rowOf("th", "#", header)),
    create("tbody", {}, ...rows.map((row, index) => rowOf("td", String(before + index + 1), row))),
  );
  return [...remarks.map(noteOf), ...titles.map((text) => create("p", { className: "preview-title" }, text)), table];
}

/** Says how the file was read, and lets the user correct that. */
export function formatControls(changed: () => void) {
  const summary = create("span", { role: "status" });
  const separator = selectOf(separators);
  const encoding = selectOf(encodings);
  const element = create(
    "div",
    { className: "preview-controls" },
    summary,
    create("label", {}, "Separator", separator),
    create("label", {}, "Encoding", encoding),
  );
  element.addEventListener("change", changed);

  function chosen(): TableFormat {
    return {
      ...(separator.value && { separator: separator.value }),
      ...(encoding.value && { encoding: encoding.value }),
    };
  }

  function describe(table: TablePreview): void {
    summary.textContent = `${countOf(table.rows, "row")}, ${countOf(table.header, "column")}`;
    for (const label of element.querySelectorAll("label")) label.hidden = table.separator === "";
    showDetected(separator, separators, table.separator);
    showDetected(encoding, encodings, table.encoding);
  }
  return { element, chosen, describe };
}

function selectOf(labels: Record<string, string>): HTMLSelectElement {
  const options = Object.entries(labels).map(([value, label]) => new Option(label, value));
  return create("select", {}, new Option("Automatic", ""), ...options);
}

function showDetected(select: HTMLSelectElement, labels: Record<string, string>, found: string): void {
  if (select.options[0] && !select.value) select.options[0].text = `Automatic: ${labels[found] ?? found}`;
}

export function countOf({ length }: { length: number }, noun: string): string {
  return `${formatCount(length)} ${noun}${length === 1 ? "" : "s"}`;
}
