import "./form-fields.ts";
import { hasKeptChanges, takeKeptChanges } from "./kept-changes.ts";
import "./ordered-list.ts";

/** Scrolls to the first error that prevents saving. */
function showFault(): void {
  const fault = document.querySelector<HTMLElement>(".conflict, .resource-form [aria-invalid='true']");
  fault?.scrollIntoView({ block: "center" });
  fault?.focus({ preventScroll: true });
}

Object.assign(window, { portalRegistry: { showFault, hasKeptChanges, takeKeptChanges } });
