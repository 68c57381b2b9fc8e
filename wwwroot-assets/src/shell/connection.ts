import { urlOf } from "./http.ts";
import { isSending } from "./sending-bar.ts";

declare const Blazor: {
  reconnect(): Promise<boolean>;
  navigateTo(url: string): void;
};

const retryMilliseconds = 5000;
const root = document.documentElement;
let retry: number | undefined;

export function isOffline(): boolean {
  return root.hasAttribute("data-offline");
}

/** Whether the server is back, but has lost this page's circuit. */
export function isForgotten(): boolean {
  return root.hasAttribute("data-forgotten");
}

/** Opens one of Portal's pages. Without a connection, only a full load can. */
export function openPage(path: string): void {
  if (isOffline()) location.assign(urlOf(path));
  else Blazor.navigateTo(urlOf(path));
}

export function onReconnect(listener: () => void): void {
  new MutationObserver(() => isOffline() || listener()).observe(root, { attributeFilter: ["data-offline"] });
}

/**
 * For when the server is back but has lost this page's circuit. A user with unsaved changes may cancel the reload, and
 * the banner then says that it is needed. So it does during an upload, which needs no circuit.
 */
function reload(): void {
  root.setAttribute("data-forgotten", "");
  if (!isSending()) location.reload();
}

/** Blazor gives up after some minutes. A page that is left open should come back whenever the server does. */
async function reconnect(): Promise<void> {
  clearTimeout(retry);
  try {
    if (await Blazor.reconnect()) root.removeAttribute("data-offline");
    else reload();
  } catch {
    retry = setTimeout(reconnect, retryMilliseconds);
  }
}

const banner = document.getElementById("components-reconnect-modal");
banner?.addEventListener("components-reconnect-state-changed", (event) => {
  const { state } = (event as CustomEvent<{ state: string }>).detail;
  root.toggleAttribute("data-offline", state !== "hide");
  if (state === "failed") void reconnect();
  else if (state === "rejected" || state === "resume-failed") reload();
});
