import type { EngineLinks, ResultPage, TablePreview } from "../api-types.ts";
import { copyText } from "../shell/clipboard.ts";
import { create, part, prose } from "../shell/dom.ts";
import { delayUntilVisible } from "../shell/element.ts";
import { formatCount } from "../shell/format.ts";
import { describe, jobRoute, requestJson } from "../shell/http.ts";
import { countOf, noteOf, tableOf } from "./table.ts";

const pageRows = 100;
const linkRefreshMs = 2000;

/** Runs ResultView.razor. */
export function showResults(root: HTMLElement, closed: AbortSignal): void {
  const button = (name: string) => part<HTMLButtonElement>(root, name);
  const row = part<HTMLInputElement>(root, "row");
  let latest = new AbortController();

  async function load(from: number): Promise<void> {
    latest.abort();
    latest = new AbortController();
    const signal = AbortSignal.any([closed, latest.signal]);
    try {
      show(
        await requestJson<ResultPage>(jobRoute(root.dataset.job ?? "", "result", { from, count: pageRows }), {
          signal,
        }),
      );
    } catch (error) {
      if (signal.aborted) return;
      part(root, "count").textContent = "";
      part(root, "table").replaceChildren(warningOf(error));
    }
  }

  function show({ header, rows, from, rowCount, notes }: ResultPage): void {
    const end = from + rows.length;
    const table =
      header.length > 0
        ? tableOf({ titles: [], header, rows, notes }, from)
        : [...notes, "The job printed no table."].map(noteOf);
    part(root, "table").replaceChildren(...table);
    part(root, "table").scrollTop = 0;
    part(root, "count").textContent = countOf({ length: rowCount }, "row");
    part(root, "shown").textContent = `Rows ${formatCount(from + 1)} to ${formatCount(end)}`;
    part(root, "pager").hidden = rows.length === rowCount;

    button("previous").ariaDisabled = String(from === 0);
    button("previous").onclick = () => from > 0 && load(Math.max(0, from - pageRows));
    button("next").ariaDisabled = String(end >= rowCount);
    button("next").onclick = () => end < rowCount && load(end);
    row.onchange = () => load(Math.max(0, Math.min(Math.floor(Number(row.value)), rowCount) - 1));
    Object.assign(button("copy"), { disabled: false, textContent: "Copy these rows" });
    button("copy").onclick = async () => {
      button("copy").textContent = (await copyText(forSpreadsheet([header, ...rows])))
        ? "Copied"
        : "Not allowed to copy";
    };
  }

  void load(0);
}

/** As a spreadsheet takes a paste. What it would run as a formula stays text. */
export function forSpreadsheet(rows: string[][]): string {
  const cellOf = (text: string) => {
    const inert = /^\s*[=+\-@＝＋－＠]/.test(text) && !Number.isFinite(Number(text)) ? `'${text}` : text;
    return /[\t\r\n"]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  return rows.map((row) => `${row.map(cellOf).join("\t")}\n`).join("");
}

/** Shows a folder of Spark's or Hadoop's parts as one table. For any other folder it stays empty. */
export async function showParts(root: HTMLElement, closed: AbortSignal): Promise<void> {
  const { job = "", path = "" } = root.dataset;
  const body = create("div", { className: "preview-body", tabIndex: 0, role: "region", ariaLabel: `Parts of ${path}` });
  try {
    const table = await requestJson<TablePreview>(jobRoute(job, "preview/parts", { path }), { signal: closed });
    if (table.header.length === 0) return;
    body.append(...tableOf(table));
  } catch (error) {
    body.append(warningOf(error));
  }
  root.append(create("header", {}, create("h3", {}, `The parts of ${path}`)), body);
}

/** Shows the engine's ids and pages as the job's log names them. */
export async function showEngineLinks(root: HTMLElement, closed: AbortSignal): Promise<void> {
  let drawn = "[]";
  for (let isLast = false; !isLast && !closed.aborted; await delayUntilVisible(linkRefreshMs)) {
    isLast = !("live" in root.dataset);

    // The log view below says it if the logs cannot be read.
    const answer = await requestJson<EngineLinks>(jobRoute(root.dataset.job ?? "", "links", {}), {
      signal: closed,
    }).catch(() => undefined);
    if (!answer || JSON.stringify(answer.links) === drawn) continue;

    drawn = JSON.stringify(answer.links);
    const facts = answer.links.map(({ name, text, url }) => {
      const value = url
        ? create("a", { className: "link", href: url, target: "_blank", rel: "noreferrer" }, text)
        : create("code", {}, text);
      return create("div", {}, create("dt", {}, name), create("dd", {}, value));
    });
    root.replaceChildren(create("dl", { className: "facts" }, ...facts));
  }
}

function warningOf(error: unknown): HTMLElement {
  return create("p", { className: "notice notice-warning", role: "status" }, ...prose(describe(error)));
}
