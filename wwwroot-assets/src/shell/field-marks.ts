import type { Problem } from "../api-types.ts";
import { prose } from "./dom.ts";
import { showRefusal } from "./sending-bar.ts";

/** Says under a field what is wrong with it. An empty message takes the mark away. */
export function mark(field: HTMLElement | null | undefined, message: string): void {
  field?.querySelector(".field-error")?.replaceChildren(...(message ? prose(message) : []));
  field?.querySelector("input, select, textarea")?.setAttribute("aria-invalid", String(message !== ""));
}

/** Marks each `[data-field]` that has a problem, counts them in the form's SendingBar, and goes to the first. */
export function showProblems(root: HTMLElement, fields: Iterable<HTMLElement>, problems: readonly Problem[]): void {
  for (const field of fields)
    mark(field, problems.find((problem) => problem.field === field.dataset.field)?.message ?? "");
  if (problems.length === 0) return;

  showRefusal(root, problems.length === 1 ? "One field needs a change." : `${problems.length} fields need a change.`);
  root.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus();
}
