import { expect, test } from "vitest";
import { tooLarge } from "./picked-files.ts";

test.each([
  [[5, 10], []],
  [[11, 1], [11]],
  [[6, 9, 8], [9]],
])("of files with the sizes %j, %j go by way of the user's area", (sizes, expected) => {
  const files = sizes.map((size) => new File([new Uint8Array(size)], `${size}`));
  expect(tooLarge(files, { maxFileBytes: 10, maxTotalBytes: 15 }).map(({ size }) => size)).toEqual(expected);
});
