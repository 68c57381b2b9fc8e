import { expect, test } from "vitest";
import { formatVariables, parseVariables } from "./variables.ts";

test("a value is literal, and what a .env file has around it is skipped", () => {
  expect(parseVariables('# note\n\nA= "x" $(y) = <<z \n  export B=\n__proto__=1')).toEqual(
    JSON.parse('{"A": " \\"x\\" $(y) = <<z ", "B": "", "__proto__": "1"}'),
  );
});

test("values of several lines survive being shown and read again", () => {
  const variables = { A: "one\n\n# two\nEND\n", B: "plain", C: "\n" };

  expect(parseVariables(formatVariables(variables))).toEqual(variables);
});

test.each([
  ["A=1\nnorth", "no `=` on line 2"],
  ["A=1\nA=2", "`A` twice"],
  ["A<<END\ntext", "no line `END`"],
])("%j is refused", (text, message) => {
  expect(() => parseVariables(text)).toThrow(message);
});
