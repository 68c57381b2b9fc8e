import { LogView } from "./log-view.ts";

/** As a custom element, a log view starts and stops with its place in the page and needs no call from Blazor. */
class LogElement extends HTMLElement {
  private closing: AbortController | undefined;

  connectedCallback(): void {
    if (this.closing) return;
    const closing = new AbortController();
    this.closing = closing;
    // Blazor inserts an element before it gives it attributes and children.
    queueMicrotask(() => this.isConnected && new LogView(this, closing.signal));
  }

  disconnectedCallback(): void {
    // Being moved is a removal too.
    queueMicrotask(() => this.isConnected || this.closing?.abort());
  }
}

customElements.define("portal-log", LogElement);
