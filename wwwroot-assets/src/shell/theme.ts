/** The viewer's theme: their own choice if they have made one, else their system's. */
const storageKey = "portal.theme";
const system = matchMedia("(prefers-color-scheme: dark)");
let layout: { invokeMethodAsync(method: string, dark: boolean): Promise<void> } | undefined;

function isDark(): boolean {
  const chosen = localStorage.getItem(storageKey);
  return chosen ? chosen === "dark" : system.matches;
}

function apply(): void {
  document.documentElement.dataset.theme = isDark() ? "dark" : "light";
  // Without a connection the call fails, and the page keeps its colours until it is loaded again.
  layout?.invokeMethodAsync("ShowTheme", isDark()).catch(() => {});
}

function choose(dark: boolean): void {
  localStorage.setItem(storageKey, dark ? "dark" : "light");
  apply();
}

/** Returns whether the theme is dark now, and tells the layout of each change. */
function follow(listener: typeof layout): boolean {
  layout = listener;
  return isDark();
}

apply();
system.addEventListener("change", apply);
addEventListener("storage", (event) => event.key === storageKey && apply());
Object.assign(window, { portalTheme: { follow, choose } });
