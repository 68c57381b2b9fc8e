/** The viewer's theme: their own choice if they have made one, else their system's. */
const storageKey = "portal.theme";

function isDark(): boolean {
  const chosen = localStorage.getItem(storageKey);
  return chosen ? chosen === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
}

function apply(): void {
  document.documentElement.dataset.theme = isDark() ? "dark" : "light";
}

function choose(dark: boolean): void {
  localStorage.setItem(storageKey, dark ? "dark" : "light");
  apply();
}

apply();
Object.assign(window, { portalTheme: { isDark, choose } });
