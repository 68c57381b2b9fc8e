import { create, part, prose } from "../shell/dom.ts";
import { RequestError, request } from "../shell/http.ts";
import type { Problem } from "./draft.ts";

export interface Verdict {
  problems: Problem[];
  /** Why a request without mistakes would be refused all the same. */
  refusal: string | undefined;
}

function notReady({ message }: Problem): HTMLElement {
  const heading = create("strong", {}, "Not ready.");
  return create("p", { className: "notice notice-warning" }, heading, " ", ...prose(message));
}

/** Shows RoutePreview.razor, which the server renders for a request. */
export class Preview {
  readonly #host: HTMLElement;
  readonly #spoken: HTMLElement;
  #shown = "";
  #latest = 0;

  constructor(root: HTMLElement) {
    this.#host = part(root, "preview");
    this.#spoken = part(root, "verdict");
  }

  /**
   * Rejects with a {@link RequestError}. Answers may come out of order, and only the newest question's is shown.
   * @param leftOut A mistake that the JSON does not hold, and which overrules a good verdict.
   */
  async ask(json: string, leftOut?: Problem): Promise<Verdict & { current: boolean }> {
    const turn = ++this.#latest;
    try {
      const headers = { "Content-Type": "application/json" };
      const html = await (await request("api/portal/route/preview", { method: "POST", headers, body: json })).text();
      const { content } = create("template", { innerHTML: html });
      const problems = [...content.querySelectorAll<HTMLElement>("[data-field]")].map((item) => ({
        field: item.dataset.field ?? "",
        message: item.textContent,
      }));
      const refusal = content.querySelector('[data-verdict="refused"]')?.textContent.trim();
      const good = content.querySelector('[data-verdict="starts"], [data-verdict="waits"]');
      if (leftOut) good?.replaceWith(notReady(leftOut));
      if (turn === this.#latest) this.#show(`${leftOut?.message}${html}`, content);
      return { problems, refusal, current: turn === this.#latest };
    } catch (error) {
      const failure = error instanceof RequestError ? error : RequestError.unanswered();
      if (turn === this.#latest) this.withdraw(failure);
      throw failure;
    }
  }

  /** Takes back a verdict that may no longer hold. */
  withdraw({ message }: RequestError): void {
    this.#show(message, create("p", { className: "notice notice-neutral" }, `No preview. ${message}`));
  }

  // An answer that says nothing new leaves a selection, or an unfolded list, as it is.
  #show(key: string, content: Node): void {
    if (key === this.#shown) return;
    this.#shown = key;
    this.#host.replaceChildren(content);
    const verdict = this.#host.querySelector(".notice")?.textContent ?? "";
    if (verdict !== this.#spoken.textContent) this.#spoken.textContent = verdict;
  }
}
