import { expect, test } from "vitest";
import type { Problem } from "../api-types.ts";
import { readSequence, sequenceTexts } from "./sequence-options.ts";

test("options come back from their boxes as they were", () => {
  const retry = { attempts: 3, delaySeconds: 0, maxDelaySeconds: 60, on: ["lost", "timeout"], exitCodes: [75, 3] };
  const alerts = ["me", "channel:ops"].map((to) => ({ on: ["failure", "recovery", "slow"], to, slowSeconds: 60 }));
  const options = { retry, after: ["a", "b"], afterAny: ["c"], alerts };
  const problems: Problem[] = [];

  expect(readSequence(sequenceTexts(options), problems)).toEqual(options);
  expect(readSequence(sequenceTexts({}), problems)).toEqual({});
  expect(problems).toEqual([]);
});

test.each([
  [{ retry: "three" }, "retry"],
  [{ retry: "3", retryExitCodes: "75, x" }, "retryExitCodes"],
  [{ retryDelay: "30" }, "retry"],
  [{ alertSlow: "30" }, "alerts"],
])("%o is a mistake in %s", (texts, field) => {
  const problems: Problem[] = [];

  readSequence(texts, problems);

  expect(problems.map((problem) => problem.field)).toEqual([field]);
});
