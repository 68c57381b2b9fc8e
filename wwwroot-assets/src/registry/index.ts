import "./ordered-list.ts";

/** Brings the first thing that stands in the way of saving into view. */
function showFault(): void {
  const fault = document.querySelector<HTMLElement>(".conflict, .resource-form [aria-invalid='true']");
  fault?.scrollIntoView({ block: "center" });
  fault?.focus({ preventScroll: true });
}

// Blazor has read the box by now. Emptied from the server, a round trip later, it would lose the start of the next tag.
addEventListener("change", ({ target }) => {
  if (target instanceof HTMLInputElement && target.matches(".tag-input > input")) target.value = "";
});

Object.assign(window, { portalRegistry: { showFault } });
