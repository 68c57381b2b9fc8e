// Generated from the OpenAPI document. Do not edit it: run `npm --prefix wwwroot-assets run api-types`.

export type ApiBody =
  | Directory
  | EngineLinks
  | Error
  | FileListing
  | FileUpload
  | Forecast
  | ForecastRequest
  | JobRequest
  | JobStatistics
  | JobTemplate
  | JsonPreview
  | LinePosition
  | MarkdownPreview
  | Repository
  | ResultPage
  | RowSet
  | RunStatus
  | Saved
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
export interface EngineLinks {
  links: EngineLink[];
}
export interface EngineLink {
  name: string;
  text: string;
  url?: null | string;
}
export interface Error {
  timestamp: string;
  status: number;
  errorCode: number;
  error: string;
  message: string;
  path: string;
  problems?:
    | null
    | {
        field: string;
        message: string;
      }[];
}
export interface FileListing {
  address: string;
  entries: StoredFile[];
  usedBytes: number;
  quotaBytes: number;
  teams: string[];
}
export interface StoredFile {
  name: string;
  address: string;
  isFolder: boolean;
  size: number;
  modified: string;
}
export interface FileUpload {
  id: string;
  address: string;
  size: number;
  offset: number;
}
export interface Forecast {
  verdict: ForecastVerdict;
  message: string;
  problems: Problem[];
  html: string;
  script?: null | ScriptSettings;
}
export interface Problem {
  field: string;
  message: string;
}
export interface ScriptSettings {
  name: string;
  args: string;
  language?: null | string;
  sql?: null | string;
}
export interface ForecastRequest {
  scriptName?: null | string;
  scriptText?: null | string;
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
  alerts?: null | AlertRule[];
  batch?: null | BatchRequest;
}
export interface RetryPolicy {
  attempts: number;
  delaySeconds?: null | number;
  maxDelaySeconds?: null | number;
  on?: null | string[];
  exitCodes?: null | number[];
}
export interface AlertRule {
  on: string[];
  to: string;
  slowSeconds?: null | number;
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
  folder?: null | string;
  file?: null | string;
}
export interface ResultPage {
  header: string[];
  rows: string[][];
  from: number;
  rowCount: number;
  notes: string[];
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
  processes: ProcessReport[];
  links: StepLink[];
}
export interface StepMessage {
  kind: MessageKind;
  text: string;
}
export interface ProcessReport {
  label: string;
  group?: null | string;
  view: string;
  state: StepState;
  waiting: number;
  running: number;
  done: number;
  failed: number;
  tasks: TaskReport[];
}
export interface TaskReport {
  name: string;
  state: StepState;
  error?: null | string;
}
export interface StepLink {
  name: string;
  path: string;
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
export interface Saved {
  id: string;
  revision: number;
  change: string;
  forecast?: null | RunForecast;
}
export interface RunForecast {
  refusal?: null | string;
  route?: null | string;
  warnings: string[];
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
