// Keys for QuickSearch.razor.
addEventListener("keydown", (event) => {
  if (event.key === "k" && (event.ctrlKey || event.metaKey) && !event.defaultPrevented) {
    event.preventDefault();
    if (!document.querySelector("[role=dialog]")) document.querySelector<HTMLElement>(".quick-search-button")?.click();
    return;
  }

  const step = event.key === "ArrowDown" ? 1 : event.key === "ArrowUp" ? -1 : 0;
  const box = event.target instanceof Element ? event.target.closest(".quick-search") : null;
  if (!box || !step) return;
  event.preventDefault();
  const stops = [...box.querySelectorAll<HTMLElement>("input, a")];
  stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
});
