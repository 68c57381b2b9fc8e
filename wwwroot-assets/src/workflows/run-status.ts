/** What `GET api/portal/jobs/{id}/workflow` answers. Its texts come from the job, so they are only ever shown as text. */
export interface RunStatus {
  ended: boolean;
  steps: Step[];
  outputs: Output[];
  pages: string[];
  values: Record<string, string>;
  error: string | null;
}

export interface Step {
  name: string;
  depth: number;
  state: "WAITING" | "RUNNING" | "SUCCEEDED" | "FAILED" | "STOPPED" | "SKIPPED";
  started: string | null;
  finished: string | null;
  logLine: number | null;
  progress: number | null;
  messages: { kind: "OK" | "WARNING" | "ERROR"; text: string }[];
}

export interface Output {
  id: string;
  description: string;
  folder: string;
  files: { name: string; path: string; size: number }[];
  unlisted: number;
}
