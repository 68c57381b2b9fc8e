import { SubmitForm } from "./submit-form.ts";

/** As a custom element, the form starts and stops with its place in the page and needs no call from Blazor. */
class SubmitElement extends HTMLElement {
  readonly #closing = new AbortController();
  #form: SubmitForm | undefined;

  connectedCallback(): void {
    // Blazor inserts an element before it gives it attributes and children.
    queueMicrotask(() => {
      if (this.isConnected) this.#form ??= new SubmitForm(this, this.#closing.signal);
    });
  }

  disconnectedCallback(): void {
    queueMicrotask(() => this.isConnected || this.#closing.abort());
  }
}

customElements.define("portal-submit", SubmitElement);
