// biome-ignore-all lint/suspicious/noControlCharactersInRegex: control characters are this file's subject.
import Anser from "anser";

/** Text of one style. `color` and `background` are CSS values. */
export interface Span {
  text: string;
  decorations: string[];
  color?: string;
  background?: string;
}

const styleCodes = /\x1b\[[\d;]{0,64}m/g;
const resets = /^.\[0*[;m]/;
/** Titles and links, cursor movement, character sets, and a sequence whose end has not been printed yet. */
const otherSequences =
  /\x1b(?:\][^\x07\x1b]*(?:\x07|\x1b\\)?|\[(?![\d;]{0,64}m)[0-?]*[ -/]*[@-~]?|[ -/]*[0-Z\\^-~]|$)/g;
const controls = /[\x00-\x08\x0b-\x1f]/g;
const carriedCodes = 16;

/** The style codes still in force after this text, given those in force before it. */
export function styleAfter(style: string, text: string): string {
  if (!text.includes("\x1b")) return style;
  const codes = (style + text).match(styleCodes) ?? [];
  const sinceReset = codes.slice(
    Math.max(
      0,
      codes.findLastIndex((code) => resets.test(code)),
    ),
  );
  const carried = sinceReset.slice(-carriedCodes).join("");
  return /^.\[0*m$/.test(carried) ? "" : carried;
}

export function toSpans(text: string): Span[] {
  if (!text.includes("\x1b")) return [{ text: showControls(text), decorations: [] }];
  return Anser.ansiToJson(text.replace(otherSequences, ""), { use_classes: true, remove_empty: true }).map((part) => ({
    text: showControls(part.content),
    decorations: part.decorations,
    color: toCss(part.fg, part.fg_truecolor),
    background: toCss(part.bg, part.bg_truecolor),
  }));
}

/** Swaps each control character for its picture, as ␀ for NUL. */
function showControls(text: string): string {
  return text.replace(controls, (control) => String.fromCharCode(0x2400 + control.charCodeAt(0)));
}

function toCss(name: string | null, rgb: string | null): string | undefined {
  if (!name) return undefined;
  if (name === "ansi-truecolor") return `rgb(${rgb})`;
  if (!name.startsWith("ansi-palette-")) return `var(--${name.replace("bright-", "")})`;
  // The 256 colours of xterm: after the 16 named ones, a cube of 6 by 6 by 6, and then 24 greys.
  const index = Number(name.slice("ansi-palette-".length)) - 16;
  const level = (step: number) => (Math.floor(index / step) % 6 ? 55 + 40 * (Math.floor(index / step) % 6) : 0);
  return `rgb(${index < 216 ? [level(36), level(6), level(1)] : Array(3).fill(8 + 10 * (index - 216))})`;
}
