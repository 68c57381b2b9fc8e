import { expect, test } from "vitest";
import { requestOptions, withOptions } from "./request-options.ts";

const options = { secrets: ["DB"] };

test("readers are sent only if they differ from the default", () => {
  expect(requestOptions({}, [], ["team:data"], ["team:data"])).toEqual({});
  expect(requestOptions({}, [], [], ["team:data"])).toEqual({ share: [] });
});

test.each([
  ["", '{"portal":{"secrets":["DB"]}}'],
  ["{ }", '{"portal":{"secrets":["DB"]} }'],
  ['{"n": 12345678901234567890}', '{"portal":{"secrets":["DB"]},"n": 12345678901234567890}'],
  [
    '{"a": {"portal": {}}, "b": "\\"portal\\": {", "portal": {"x": 1}}',
    '{"a": {"portal": {}}, "b": "\\"portal\\": {", "portal": {"secrets":["DB"],"x": 1}}',
  ],
])("options are added to %s, which stays as it was typed", (typed, sent) => {
  expect(withOptions(typed, options)).toBe(sent);
});

test("metadata that cannot take the options is refused, and passes without any", () => {
  expect(() => withOptions("[1]", options)).toThrow("must be objects");
  expect(() => withOptions('{"portal": {"secrets": []}}', options)).toThrow("`portal.secrets`");
  expect(withOptions("[1]", {})).toBe("[1]");
});
