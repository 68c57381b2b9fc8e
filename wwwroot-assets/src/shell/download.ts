import { create } from "./dom.ts";

/** For an address that only the server knows at the moment of a click. */
function start(href: string): void {
  create("a", { href, download: "" }).click();
}

Object.assign(window, { portalDownload: { start } });
