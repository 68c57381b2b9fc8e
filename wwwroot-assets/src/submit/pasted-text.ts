import { create } from "../shell/dom.ts";

const shellScript = /\.(sh|bash)$/i;
const otherScript = /\.(py|r|pl|sql|hql|pig|scala)$/i;
const maxScriptBytes = 4 << 20;
const quotedOrOdd = /\\.|'[^']*'|"(?:[^"\\]|\\.)*"|[\u2018-\u201f\u2010-\u2015\u2212]|(?! )[\p{Zs}\p{Cf}]/gsu;

/** Arguments with plain quotes, hyphens and spaces in the place of a document's. What is in quotes already stays. */
export function plainArguments(text: string): string {
  return text.replace(quotedOrOdd, (found, at: number) => {
    if (/^[\\'"]/.test(found)) return found;
    if (/[\u2018-\u201b]/.test(found)) return "'";
    if (/[\u201c-\u201f]/.test(found)) return '"';
    if (/\p{Zs}/u.test(found)) return " ";
    if (/\p{Cf}/u.test(found)) return "";

    // A word processor makes one dash of the two hyphens before a long option.
    return !text[at - 1]?.trim() && /^\p{L}{2}/u.test(text.slice(at + 1)) ? "--" : "-";
  });
}

/** What is wrong with how a script was saved, and its bytes without that. The server warns by the same rules. */
export function mendScript(
  name: string,
  bytes: Uint8Array,
): { fault: string; mended: Uint8Array<ArrayBuffer> } | undefined {
  const [first, second, third] = bytes;
  const utf16 =
    (first === 0xfe && second === 0xff && "utf-16be") ||
    (((first === 0xff && second === 0xfe) || (first && second === 0)) && "utf-16le");
  const hasMark = first === 0xef && second === 0xbb && third === 0xbf;
  const plain = utf16 ? new TextEncoder().encode(new TextDecoder(utf16).decode(bytes)) : bytes.slice(hasMark ? 3 : 0);
  const mindsLineEnds = shellScript.test(name) || (plain[0] === 0x23 && plain[1] === 0x21);
  if (!mindsLineEnds && !otherScript.test(name)) return undefined;

  const mended = plain.filter((byte, index) => byte !== 0x0d || plain[index + 1] !== 0x0a);
  if (utf16) return { fault: "is saved as UTF-16", mended };
  if (mindsLineEnds && mended.length < plain.length) return { fault: "has Windows line ends", mended };
  return hasMark && (mindsLineEnds || !/\.py$/i.test(name))
    ? { fault: "starts with a byte-order mark", mended }
    : undefined;
}

/** Says in an attachment's row what is wrong with it, and offers the fix. */
export async function inspectScript(file: File, row: HTMLElement, replace: (better: File) => void): Promise<void> {
  const bytes = file.size <= maxScriptBytes ? await file.arrayBuffer().catch(() => undefined) : undefined;
  const found = bytes && mendScript(file.name, new Uint8Array(bytes));
  if (!found) return;

  const onclick = () => replace(new File([found.mended], file.name));
  const fix = create(
    "button",
    { type: "button", className: "link", ariaLabel: `Fix ${file.name}`, onclick },
    "Fix the attached copy",
  );
  row.append(
    create("p", { className: "notice notice-warning" }, `It ${found.fault}, so it may not do what it says. `, fix),
  );
}
