export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function iconButton(glyph: string, label: string, onclick: () => void): HTMLButtonElement {
  return create("button", { type: "button", className: "icon-button", ariaLabel: label, title: label, onclick }, glyph);
}

/** The element that SubmitForm.razor marks with this `data-part`. */
export function part<T extends HTMLElement = HTMLElement>(root: HTMLElement, name: string): T {
  const found = root.querySelector<T>(`[data-part="${name}"]`);
  if (!found) throw new Error(`The submit form has no part named ${name}.`);
  return found;
}

/** Portal's messages mark values with backticks. Every piece stays text. */
export function prose(message: string): (Node | string)[] {
  const pieces = message.split("`");
  if (pieces.length % 2 === 0) return [message];
  return pieces.map((piece, index) => (index % 2 === 1 ? create("code", {}, piece) : piece));
}

/** Parts that change the form without typing say so as a text box would. */
export function announceEdit(element: HTMLElement): void {
  element.dispatchEvent(new Event("input", { bubbles: true }));
}
