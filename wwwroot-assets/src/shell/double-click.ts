// A button marked `data-once` is gone or means the opposite after a click, so the second click of a double click would
// land on its neighbour, or undo the first.
addEventListener(
  "click",
  (event) => {
    if (event.detail > 1 && (event.target as Element).closest("[data-once]")) event.stopImmediatePropagation();
  },
  { capture: true },
);
