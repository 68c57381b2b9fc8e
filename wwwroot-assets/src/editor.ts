// A bundle of its own, which only the submit form loads.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { sql } from "@codemirror/lang-sql";
import { bracketMatching, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { python } from "@codemirror/legacy-modes/mode/python";
import { r } from "@codemirror/legacy-modes/mode/r";
import { shell } from "@codemirror/legacy-modes/mode/shell";
import { openSearchPanel, search, searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { drawSelection, EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { announceEdit } from "./shell/dom.ts";

const languages: Record<string, Extension> = {
  sql: sql(),
  python: StreamLanguage.define(python),
  shell: StreamLanguage.define(shell),
  r: StreamLanguage.define(r),
};

/** Ctrl+Enter submits the form. Tab is not bound, so it moves on to the next field. */
const keys = [...defaultKeymap, ...historyKeymap, ...searchKeymap].filter(({ key }) => key !== "Mod-Enter");

/** Takes a text box's place. The box stays, hidden, and keeps the value for the form. */
export class Editor {
  readonly #language = new Compartment();
  readonly #extensions: Extension;
  readonly #view: EditorView;

  constructor(private readonly box: HTMLTextAreaElement) {
    const label = box.labels[0];
    const attributes = {
      id: box.id,
      "aria-label": label?.textContent?.trim() ?? "",
      "aria-describedby": box.getAttribute("aria-describedby") ?? "",
      tabindex: "0",
    };
    this.#extensions = [
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      drawSelection(),
      EditorState.allowMultipleSelections.of(true),
      bracketMatching(),
      search({ top: true }),
      syntaxHighlighting(classHighlighter),
      keymap.of(keys),
      this.#language.of([]),
      EditorView.contentAttributes.of(attributes),
      EditorState.changeFilter.of(() => !box.matches(":disabled")),

      // A dropped file becomes an attachment.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (!docChanged) return;
        box.value = state.doc.toString();
        announceEdit(box);
      }),
    ];
    box.removeAttribute("id");
    box.hidden = true;
    this.#view = new EditorView({ doc: box.value, extensions: this.#extensions });
    box.before(this.#view.dom);
    label?.addEventListener("click", () => this.#view.focus());
  }

  /** Shows the box's value, which something else has set. */
  reload(): void {
    this.#view.setState(EditorState.create({ doc: this.box.value, extensions: this.#extensions }));
  }

  highlightAs(language: string): void {
    const wanted = languages[language];
    if (wanted && wanted !== this.#language.get(this.#view.state))
      this.#view.dispatch({ effects: this.#language.reconfigure(wanted) });
  }

  search(): void {
    openSearchPanel(this.#view);
  }

  close(): void {
    this.#view.destroy();
  }
}
