/** A line, or a piece of a very long one. Offsets are bytes in the file. */
export interface Row {
  start: number;
  /** Past `start` when a carriage return has overwritten what came before. */
  textStart: number;
  end: number;
  bytes: Uint8Array;
  /** The row before it belongs to the same line. */
  continues: boolean;
  endsLine: boolean;
  /** Counts lines from an arbitrary origin, since the true number may not be known yet. */
  line: number;
}

/** A longer line is cut into rows, so that a line of any length scrolls like any other text. */
const maxRowBytes = 4096;

const newline = 10;
const carriageReturn = 13;

const isInsideCharacter = (byte: number | undefined) => byte !== undefined && (byte & 0xc0) === 0x80;

/** Cuts bytes, which lie at `offset` in the file, into rows. The first of them is given `line` and `continues`. */
export function splitRows(bytes: Uint8Array, offset: number, line: number, continues: boolean): Row[] {
  const rows: Row[] = [];
  for (let start = 0; start < bytes.length; line++, continues = false) {
    const found = bytes.indexOf(newline, start);
    const end = found < 0 ? bytes.length : found + 1;
    let textEnd = found < 0 ? end : found;
    while (textEnd > start && bytes[textEnd - 1] === carriageReturn) textEnd--;
    let textStart = start + bytes.subarray(start, textEnd).lastIndexOf(carriageReturn) + 1;

    for (; start < end; textStart = start, continues = true) {
      let cut = Math.min(textStart + maxRowBytes, textEnd);
      for (let back = 0; back < 3 && cut < textEnd && isInsideCharacter(bytes[cut]); back++) cut--;
      const rowEnd = cut === textEnd ? end : cut;
      rows.push({
        start: offset + start,
        textStart: offset + textStart,
        end: offset + rowEnd,
        bytes: bytes.subarray(textStart, cut),
        continues,
        endsLine: rowEnd === end && found >= 0,
        line,
      });
      start = rowEnd;
    }
  }
  return rows;
}

/** Like `splitRows`, for bytes that may begin in the middle of a line or a character. */
export function splitRowsFromAnywhere(bytes: Uint8Array, offset: number): Row[] {
  if (offset === 0) return splitRows(bytes, 0, 0, false);
  let skipped = bytes.subarray(0, Math.min(maxRowBytes, bytes.length - 1)).indexOf(newline) + 1;
  const continues = skipped === 0;
  while (continues && skipped < 3 && isInsideCharacter(bytes[skipped])) skipped++;
  return splitRows(bytes.subarray(skipped), offset + skipped, 0, continues);
}

/** Joins two adjacent runs of rows. A progress bar that starts the second overwrites its own line in the first. */
export function joinRows(before: Row[], after: Row[]): Row[] {
  let first = after[0];
  if (!first) return before;
  let kept = before.length;
  for (let last = before[kept - 1]; last && first.continues && first.textStart > first.start; last = before[kept - 1]) {
    first = { ...first, start: last.start, continues: last.continues };
    kept--;
  }
  return before.slice(0, kept).concat(first, after.slice(1));
}
