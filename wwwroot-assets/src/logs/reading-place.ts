import type { Anchor } from "./viewport.ts";

export interface SearchState {
  text: string;
  isRegex: boolean;
  matchesCase: boolean;
}

/** Where a reader was. One who was following the end has no anchor. */
export interface ReadingPlace {
  anchor: Anchor | undefined;
  search: SearchState;
}

const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];

/**
 * Carries the place over a reload, which a restart of the server forces. Returns the one from before the reload, once.
 */
export function keepPlace(log: string, current: () => ReadingPlace, closed: AbortSignal): ReadingPlace | undefined {
  const key = `portal.place ${log}`;
  try {
    const kept = sessionStorage.getItem(key);
    sessionStorage.removeItem(key);
    addEventListener("pagehide", () => sessionStorage.setItem(key, JSON.stringify(current())), { signal: closed });
    return kept && navigation?.type === "reload" ? (JSON.parse(kept) as ReadingPlace) : undefined;
  } catch {
    // The browser gives no storage.
    return undefined;
  }
}
