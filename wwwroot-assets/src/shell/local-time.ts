const clock = { hour: "2-digit", minute: "2-digit", second: "2-digit" } as const;
const thisYear = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric", ...clock });
const otherYear = new Intl.DateTimeFormat(undefined, { year: "numeric", month: "short", day: "numeric", ...clock });
const inFull = new Intl.DateTimeFormat(undefined, { dateStyle: "full", timeStyle: "long" });

/** `<local-time at="epoch milliseconds">` shows that moment in the viewer's zone. */
class LocalTime extends HTMLElement {
  static readonly observedAttributes = ["at"];

  // In a shadow root, because the element's children are Blazor's to manage.
  readonly #time = this.attachShadow({ mode: "open" }).appendChild(document.createElement("time"));

  attributeChangedCallback(): void {
    const at = new Date(Number(this.getAttribute("at")));
    this.#time.dateTime = at.toISOString();
    this.#time.title = inFull.format(at);
    this.#time.textContent = (at.getFullYear() === new Date().getFullYear() ? thisYear : otherYear).format(at);
  }
}

customElements.define("local-time", LocalTime);

Object.assign(window, { portalTime: { midnight: () => new Date().setHours(0, 0, 0, 0) } });
