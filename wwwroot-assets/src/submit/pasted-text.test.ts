import { expect, test } from "vitest";
import { mendScript, plainArguments } from "./pasted-text.ts";

test.each([
  ["--title “North Sea” –limit\u00a05", '--title "North Sea" --limit 5'],
  ["–n 3 ‘a’\u200b", "-n 3 'a'"],
  ["echo '“kept” – so'", "echo '“kept” – so'"],
])("the arguments %s become plain", (pasted, plain) => expect(plainArguments(pasted)).toBe(plain));

test.each([
  ["a.sh", [0x61, 0x0d, 0x0a, 0x0d], "a\n\r"],
  ["a.sh", [0xef, 0xbb, 0xbf, 0x61], "a"],
  ["a.sql", [0xff, 0xfe, 0xe9, 0, 0x0d, 0, 0x0a, 0], "é\n"],
  ["a.py", [0xef, 0xbb, 0xbf, 0x61, 0x0d, 0x0a], undefined],
  ["a.csv", [0xff, 0xfe, 0x61, 0], undefined],
])("%s with the bytes %j is mended only where that matters", (name, bytes, text) => {
  const found = mendScript(name, new Uint8Array(bytes));
  expect(found && new TextDecoder("utf-8", { ignoreBOM: true }).decode(found.mended)).toBe(text);
});
