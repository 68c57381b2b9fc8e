import { find } from "../shell/dom.ts";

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
