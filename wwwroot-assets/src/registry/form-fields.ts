import { isOffline, onReconnect } from "../shell/connection.ts";

// ResourceForm.razor keeps its draft on the server. This keeps a slow or broken connection from losing what is typed.

const edited = new WeakSet<EventTarget>();

addEventListener("change", ({ target }) => {
  if (target) edited.add(target);
  if (!(target instanceof HTMLInputElement && target.matches(".tag-input > input"))) return;
  // Blazor has already read the box. If the server cleared it, a round trip later, the start of the next tag would be
  // lost.
  target.value = isOffline() ? `${target.value}, ` : "";
});

// Blazor drops what it cannot send, and a connection is down for a while before that is noticed.
onReconnect(() => {
  for (const field of document.querySelectorAll(".resource-form :is(input, textarea, select)")) {
    if (edited.has(field)) field.dispatchEvent(new Event("change", { bubbles: true }));
  }
});

// Enter saves, as in any form, except where it ends a tag or picks a suggestion.
addEventListener("keydown", (event) => {
  const { target } = event;
  if (event.key !== "Enter" || event.isComposing || !(target instanceof HTMLInputElement) || target.list) return;
  const save = target.closest(".resource-form")?.querySelector<HTMLElement>("[data-save]");
  if (!save) return;
  event.preventDefault();
  // Leaving the box sends what was typed.
  save.focus();
  save.click();
});
