// Generated from the OpenAPI document. Do not edit it: run `npm --prefix wwwroot-assets run api-types`.

export type ApiBody =
  | Directory
  | Error
  | Forecast
  | ForecastRequest
  | JobRequest
  | JobStatistics
  | JobTemplate
  | JsonPreview
  | LinePosition
  | MarkdownPreview
  | Repository
  | RowSet
  | RunStatus
  | SearchResult
  | Started
  | TablePreview
  | TextPreview
  | Verdict
  | Workflow;
export type ForecastVerdict = "INCOMPLETE" | "REFUSED" | "WAITS" | "STARTS";
export type JsonElement = unknown;
export type StepState = "WAITING" | "RUNNING" | "SUCCEEDED" | "FAILED" | "STOPPED" | "SKIPPED";
export type MessageKind = "OK" | "WARNING" | "ERROR";

export interface Directory {
  parent?: null | DirectoryEntry;
  directories: DirectoryEntry[];
  files: DirectoryEntry[];
}
export interface DirectoryEntry {
  name: string;
  url: string;
  size: number;
  lastModified: string;
  isLink?: boolean;
}
export interface Error {
  timestamp: string;
  status: number;
  errorCode: number;
  error: string;
  message: string;
  path: string;
}
export interface Forecast {
  verdict: ForecastVerdict;
  message: string;
  problems: Problem[];
  html: string;
}
export interface Problem {
  field: string;
  message: string;
}
export interface ForecastRequest {
  scriptName?: null | string;
  attachmentNames?: null | string[];
  rowCount?: null | number;
  formProblem?: null | string;
  commandArgs?: null | string;
  commandArguments?: null | string[];
  clusterCriterias: ClusterCriteria[];
  commandCriteria: string[];
  applications?: null | string[];
  cpu?: null | number;
  memory?: null | number;
  timeout?: null | number;
  disableLogArchival?: null | boolean;
  email?: null | string;
  group?: null | string;
  grouping?: null | string;
  groupingInstance?: null | string;
  runtime?: null | CommandRuntime;
  id?: null | string;
  created?: null | string;
  updated?: null | string;
  name: string;
  user: string;
  version: string;
  description?: null | string;
  metadata?: null | JsonElement;
  tags?: null | string[];
  setupFile?: null | string;
  configs?: null | string[];
  dependencies?: null | string[];
  _links?: null | {
    [k: string]: Link;
  };
}
export interface ClusterCriteria {
  tags?: null | string[];
}
export interface CommandRuntime {
  resources?: null | CommandResources;
  images?: null | {
    [k: string]: CommandImage;
  };
}
export interface CommandResources {
  cpu?: null | number;
  gpu?: null | number;
  memoryMb?: null | number;
  diskMb?: null | number;
  networkMbps?: null | number;
}
export interface CommandImage {
  name?: null | string;
  tag?: null | string;
  arguments?: null | string[];
}
export interface Link {
  href: string;
}
export interface JobRequest {
  commandArgs?: null | string;
  commandArguments?: null | string[];
  clusterCriterias: ClusterCriteria[];
  commandCriteria: string[];
  applications?: null | string[];
  cpu?: null | number;
  memory?: null | number;
  timeout?: null | number;
  disableLogArchival?: null | boolean;
  email?: null | string;
  group?: null | string;
  grouping?: null | string;
  groupingInstance?: null | string;
  runtime?: null | CommandRuntime;
  id?: null | string;
  created?: null | string;
  updated?: null | string;
  name: string;
  user: string;
  version: string;
  description?: null | string;
  metadata?: null | JsonElement;
  tags?: null | string[];
  setupFile?: null | string;
  configs?: null | string[];
  dependencies?: null | string[];
  _links?: null | {
    [k: string]: Link;
  };
}
export interface JobStatistics {
  ended: boolean;
  times: JobTimes;
  usage: JobUsage;
  streams: StreamSnapshot;
  memoryWarning?: null | string;
}
export interface JobTimes {
  queuedSeconds: number;
  stagingSeconds: number;
  runningSeconds: number;
}
export interface JobUsage {
  cpuSeconds?: null | number;
  peakCores?: null | number;
  peakMemoryBytes?: null | number;
  peakProcesses?: null | number;
  printedBytes: number;
  series: UsagePoint[];
  measuredFromSeconds: number;
}
export interface UsagePoint {
  seconds: number;
  cores?: null | number;
  memoryBytes?: null | number;
  printedPerSecond: number;
  deliveredPerSecond: number;
}
export interface StreamSnapshot {
  bytesWritten: number;
  bytesDelivered: number;
  peakBuffered: number;
  chunks: number;
  trims: number;
  viewers: number;
}
export interface JobTemplate {
  request: JobRequest;
  metadataText?: null | string;
  attachments: Attachment[];
  options: RequestOptions;
}
export interface Attachment {
  name: string;
  size: number;
}
export interface RequestOptions {
  env?: null | {
    [k: string]: string;
  };
  secrets?: null | string[];
  share?: null | string[];
  retry?: null | RetryPolicy;
  after?: null | string[];
  afterAny?: null | string[];
  batch?: null | BatchRequest;
}
export interface RetryPolicy {
  attempts: number;
  delaySeconds?: null | number;
  maxDelaySeconds?: null | number;
  on?: null | string[];
  exitCodes?: null | number[];
}
export interface BatchRequest {
  rows: {
    [k: string]: string;
  }[];
  parallel?: null | number;
  fileColumn?: null | string;
}
export interface JsonPreview {
  text: string;
}
export interface LinePosition {
  line: number;
  offset: number;
}
export interface MarkdownPreview {
  html: string;
}
export interface Repository {
  url?: null | string;
  ref?: null | string;
}
export interface RowSet {
  rows: {
    [k: string]: string;
  }[];
  notes: string[];
}
export interface RunStatus {
  ended: boolean;
  steps: StepReport[];
  outputs: OfferedOutput[];
  pages: string[];
  values: {
    [k: string]: string;
  };
  error?: null | string;
  downloadWarning?: null | string;
}
export interface StepReport {
  name: string;
  depth: number;
  state: StepState;
  started?: null | string;
  finished?: null | string;
  logLine?: null | number;
  progress?: null | number;
  messages: StepMessage[];
}
export interface StepMessage {
  kind: MessageKind;
  text: string;
}
export interface OfferedOutput {
  id: string;
  description: string;
  folder: string;
  files: Download[];
  unlisted: number;
}
export interface Download {
  name: string;
  path: string;
  size: number;
}
export interface SearchResult {
  matches: SearchMatch[];
  total: number;
  resume: SearchResume;
}
export interface SearchMatch {
  line: number;
  offset: number;
  text: string;
  matchOffset: number;
  matchText: string;
}
export interface SearchResume {
  offset: number;
  total: number;
}
export interface Started {
  id: string;
}
export interface TablePreview {
  encoding: string;
  separator: string;
  titles: string[];
  header: string[];
  rows: string[][];
  notes: string[];
}
export interface TextPreview {
  text?: null | string;
  notes: string[];
}
export interface Verdict {
  problems: Problem[];
}
export interface Workflow {
  id: string;
  version: string;
  name: string;
  category: string;
  description: string;
  enabled: boolean;
  whyNotRunnable?: null | string;
  warnings: string[];
  source: string;
  installed: string;
}
