import { find } from "./element.ts";

/** Finds the parts that LogView.razor names with `data-log`. */
export function part<T extends HTMLElement = HTMLElement>(root: HTMLElement, name: string): T {
  return find<T>(root, `[data-log="${name}"]`);
}

export function isPressed(button: HTMLElement): boolean {
  return button.ariaPressed === "true";
}

export function onToggle(button: HTMLElement, toggled: (pressed: boolean) => void): void {
  button.addEventListener("click", () => {
    button.ariaPressed = String(!isPressed(button));
    toggled(isPressed(button));
  });
}

/** Writes only a change, since a screen reader announces every write to a live region. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export async function copyText(text: string): Promise<void> {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // Over plain HTTP there is no clipboard object, but a copy event can still be filled.
  const fill = (event: ClipboardEvent) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  if (!copied) throw new Error("The browser did not allow copying.");
}

export function describe(error: unknown): string {
  if (error instanceof TypeError) return "The server cannot be reached.";
  return error instanceof Error ? error.message : String(error);
}
