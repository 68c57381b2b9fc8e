import { describe, expect, test } from "vitest";
import type { PickedFile } from "../storage/picked-files.ts";
import { type Draft, emptyDraft } from "./draft.ts";
import { type Context, JobRequest } from "./job-request.ts";

const context: Context = {
  user: "ann",
  from: "earlier-job",
  defaultShare: [],
  maxFileBytes: 10,
  maxTotalBytes: 15,
  describe: (field) => ({ label: field, max: 40 }),
};

function requestOf(texts: Draft["texts"], more: Partial<Draft> = {}): JobRequest {
  return new JobRequest({ ...emptyDraft, texts: { name: "report", ...texts }, ...more }, context);
}

const bodyOf = (request: JobRequest) => JSON.parse(request.json());
const fileOf = (name: string, size = 1) => new File(["x".repeat(size)], name);

describe("the body", () => {
  test("has the required fields, and leaves out the empty ones", () => {
    const request = requestOf({ name: " report ", email: " ", memory: "" }, { lists: { tags: [] } });

    expect(request.problems).toEqual([]);
    expect(bodyOf(request)).toEqual({
      name: "report",
      user: "ann",
      version: "1",
      clusterCriterias: [],
      commandCriteria: [],
    });
  });

  test("has each field in the API's type", () => {
    const request = requestOf(
      { memory: "512", dependencies: " a.jar \n\nb.jar", disableLogArchival: "on" },
      { lists: { commandCriteria: ["type:bash"] }, clusterCriteria: [[], ["type:local"]] },
    );

    expect(bodyOf(request)).toMatchObject({
      memory: 512,
      dependencies: ["a.jar", "b.jar"],
      disableLogArchival: true,
      commandCriteria: ["type:bash"],
      clusterCriterias: [{ tags: ["type:local"] }],
    });
  });

  test.each([
    ["", "'my script.sh'"],
    ["-c a\\ ", "-c a\\ "],
  ])("of a script with the arguments %j has %j", (commandArgs, sent) => {
    expect(bodyOf(requestOf({ script: "true", scriptName: "my script.sh", commandArgs })).commandArgs).toBe(sent);
  });

  test("keeps every digit of a number in the metadata", () => {
    const request = requestOf({ metadata: '{"n": 12345678901234567891}' });

    expect(request.json()).toContain("12345678901234567891");
    expect(bodyOf(request).metadata).toHaveProperty("n");
  });

  test("for the preview names the files and the form's own problem", () => {
    const request = requestOf({ script: "true" }, { attachments: [fileOf("a.csv")] });

    expect(JSON.parse(request.forecastJson({ field: "cpu", message: "Not a number." }))).toMatchObject({
      scriptName: "script.sh",
      attachmentNames: ["a.csv"],
      formProblem: "Not a number.",
    });
  });
});

test("the form uploads new files, and names those of the earlier job", async () => {
  const attachments = [fileOf("new.csv"), { name: "old.csv", size: 1 }];

  const form = requestOf({ script: "true" }, { attachments }).form("new-id");

  expect(form.getAll("attachment")).toMatchObject([{ name: "script.sh" }, { name: "new.csv" }]);
  expect(JSON.parse(form.get("reuse") as string)).toEqual({ job: "earlier-job", attachments: ["old.csv"] });
  expect(JSON.parse(await (form.get("request") as Blob).text()).id).toBe("new-id");
});

test.each<[string, string, Draft["texts"], PickedFile[]]>([
  ["name", "is required", { name: " " }, []],
  ["cpu", "must be a whole number", { cpu: "1.5" }, []],
  ["memory", "from 1 to 2,147,483,647", { memory: "2147483648" }, []],
  ["metadata", "is not valid JSON", { metadata: "{" }, []],
  ["description", "has 41 characters, and may have 40", { description: "x".repeat(41) }, []],
  ["script", "The script is over the limit of 10 B", { script: "€€€€" }, []],
  ["script", "both named `script.sh`", { script: "true" }, [fileOf("script.sh")]],
  ["attachments", "takes attachments of up to 10 B", { batch: "files" }, [fileOf("big", 11)]],
  ["attachments", "rename `a%22b`", {}, [fileOf("a%22b")]],
])("a mistake in %s is reported: %s", (field, message, texts, attachments) => {
  const request = requestOf(texts, { attachments });

  expect(request.problems).toEqual([{ field, message: expect.stringContaining(message) }]);
  // The preview still needs a body that the server can read.
  expect(bodyOf(request).user).toBe("ann");
});
