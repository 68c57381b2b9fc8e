import { defineElement } from "../shell/element.ts";
import { startRunForm } from "./run-form.ts";

defineElement("portal-saved-run", startRunForm);

/** What SavedJobEditor.razor calls. */
const portalSaved = {
  zone: (): string => Intl.DateTimeFormat().resolvedOptions().timeZone,

  showProblem(): void {
    const editor = document.querySelector(".saved-editor");
    const field = editor?.querySelector<HTMLElement>('[aria-invalid="true"]');
    field?.focus({ preventScroll: true });
    (field ?? editor?.querySelector('.field-error, [data-fact="conflict"]'))?.scrollIntoView({ block: "center" });
  },
};

Object.assign(globalThis, { portalSaved });
