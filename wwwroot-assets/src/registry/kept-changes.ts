import { isForgotten, isOffline } from "../shell/connection.ts";

// A restarted server has lost the form's draft, so the page is loaded again. This carries the changes across that load.

/** What the page needs to know of `DraftChanges.cs`. */
interface Changes {
  texts: Record<string, { before: string | null; after: string } | undefined>;
  criteria: unknown[] | null;
  images: unknown[] | null;
}

type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

const fieldPrefix = "field-";
const typedIn = new WeakSet<EventTarget>();
/** Boxes of criteria and images whose text has not reached the server. That text cannot be kept. */
const unsent = new Set<Element>();

const storageKey = (): string => `portal.form:${location.pathname}`;

/** What the server knew last, with what was typed since. */
function readChanges(form: HTMLElement): Changes {
  const changes = JSON.parse(form.dataset.changes ?? "") as Changes;
  for (const field of form.querySelectorAll<Field>(`:is(input, textarea, select)[id^="${fieldPrefix}"]`)) {
    if (!typedIn.has(field)) continue;
    const name = field.id.slice(fieldPrefix.length);
    const known = changes.texts[name];
    if (field.closest(".tag-input")) {
      // The box holds only the tags that are yet to be added.
      const added = field.value.replaceAll(",", "\n");
      changes.texts[name] = { before: known?.before ?? "", after: `${known?.after ?? ""}\n${added}`.trim() };
    } else {
      changes.texts[name] = { before: known?.before ?? null, after: field.value };
    }
  }
  return changes;
}

export function hasKeptChanges(): boolean {
  try {
    return sessionStorage.getItem(storageKey()) !== null;
  } catch {
    return false;
  }
}

export function takeKeptChanges(): Blob {
  const kept = sessionStorage.getItem(storageKey()) ?? "";
  sessionStorage.removeItem(storageKey());
  return new Blob([kept]);
}

addEventListener("input", ({ target }) => {
  if (target) typedIn.add(target);
  if (target instanceof Element && target.closest(".resource-form .form-row")) unsent.add(target);
});

addEventListener("change", ({ target }) => {
  if (target instanceof Element && !isOffline()) unsent.delete(target);
});

addEventListener(
  "beforeunload",
  (event) => {
    const form = document.querySelector<HTMLElement>(".resource-form[data-changes]");
    if (!form || !isForgotten()) return;
    const changes = readChanges(form);
    if (Object.keys(changes.texts).length === 0 && !changes.criteria && !changes.images) return;
    try {
      sessionStorage.setItem(storageKey(), JSON.stringify(changes));
      // Where nothing is lost, there is nothing to ask.
      if (![...unsent].some((box) => box.isConnected)) event.stopImmediatePropagation();
    } catch {
      // Storage is full or forbidden. The page then asks before it is left.
    }
  },
  { capture: true },
);
