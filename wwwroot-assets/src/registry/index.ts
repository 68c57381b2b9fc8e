import "./form-fields.ts";
import "./ordered-list.ts";

/** Brings the first thing that stands in the way of saving into view. */
function showFault(): void {
  const fault = document.querySelector<HTMLElement>(".conflict, .resource-form [aria-invalid='true']");
  fault?.scrollIntoView({ block: "center" });
  fault?.focus({ preventScroll: true });
}

Object.assign(window, { portalRegistry: { showFault } });
