/**
 * Defines a custom element that Blazor draws the frame of. It starts and stops with its place in the page,
 * and so needs no call from the server.
 */
export function defineElement(name: string, start: (element: HTMLElement, closed: AbortSignal) => void): void {
  customElements.define(
    name,
    class extends HTMLElement {
      private closing: AbortController | undefined;

      connectedCallback(): void {
        if (this.closing) return;
        const closing = new AbortController();
        this.closing = closing;
        // Blazor inserts an element before it gives it attributes and children.
        queueMicrotask(() => this.isConnected && start(this, closing.signal));
      }

      disconnectedCallback(): void {
        // Being moved is a removal too.
        queueMicrotask(() => this.isConnected || this.closing?.abort());
      }
    },
  );
}

/** Waits this long, and then on until the browser's tab is in sight, so that a forgotten page asks for nothing. */
export async function rest(milliseconds: number): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  await new Promise(requestAnimationFrame);
}
