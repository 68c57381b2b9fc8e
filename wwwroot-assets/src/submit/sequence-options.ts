import type { AlertRule, Problem, RequestOptions, RetryPolicy } from "../api-types.ts";

/** The text of each box of SequenceFields.razor and BatchFields.razor, by its name. */
export type Texts = Record<string, string>;

export type SequenceOptions = Pick<RequestOptions, "retry" | "after" | "afterAny" | "alerts">;

/** Undefined for an empty box. Other text that is no whole number adds a problem. */
export function wholeNumber(texts: Texts, field: string, problems: Problem[]): number | undefined {
  const text = texts[field]?.trim() ?? "";
  if (/^\d{1,9}$/.test(text)) return Number(text);

  if (text) problems.push({ field, message: `\`${text.slice(0, 20)}\` is not a whole number.` });
  return undefined;
}

/** What the boxes for waiting, retries and alerts ask for. The server checks the values. */
export function readSequence(texts: Texts, problems: Problem[]): SequenceOptions {
  const options: SequenceOptions = {};
  for (const field of ["after", "afterAny"] as const) {
    const ids = words(texts[field]);
    if (ids.length > 0) options[field] = ids;
  }

  const retry = readRetry(texts, problems);
  if (retry) options.retry = retry;

  const alerts = readAlerts(texts, problems);
  if (alerts.length > 0) options.alerts = alerts;
  return options;
}

/** The boxes' texts for an earlier job's options. */
export function sequenceTexts({ retry, after, afterAny, alerts }: SequenceOptions): Texts {
  const endings = [...new Set(retry?.on)].sort().join(",");
  return {
    after: after?.join(" ") ?? "",
    afterAny: afterAny?.join(" ") ?? "",
    retry: String(retry?.attempts ?? ""),
    retryOn: endings === "failed" ? "" : endings,
    retryDelay: String(retry?.delaySeconds ?? ""),
    retryMaxDelay: String(retry?.maxDelaySeconds ?? ""),
    retryExitCodes: retry?.exitCodes?.join(" ") ?? "",
    ...alertTexts(alerts ?? []),
  };
}

function readRetry(texts: Texts, problems: Problem[]): RetryPolicy | undefined {
  const attempts = wholeNumber(texts, "retry", problems);
  const delaySeconds = wholeNumber(texts, "retryDelay", problems);
  const maxDelaySeconds = wholeNumber(texts, "retryMaxDelay", problems);
  const endings = words(texts.retryOn);
  const codes = words(texts.retryExitCodes).flatMap(
    (code) => wholeNumber({ retryExitCodes: code }, "retryExitCodes", problems) ?? [],
  );
  const details = {
    ...(delaySeconds === undefined ? {} : { delaySeconds }),
    ...(maxDelaySeconds === undefined ? {} : { maxDelaySeconds }),
    ...(endings.length > 0 ? { on: endings } : {}),
    ...(codes.length > 0 ? { exitCodes: codes } : {}),
  };
  if (attempts !== undefined) return { attempts, ...details };

  if (Object.keys(details).length > 0 && !texts.retry?.trim())
    problems.push({ field: "retry", message: "Say under “Attempts” how often to try, or the job is not retried." });
  return undefined;
}

function readAlerts(texts: Texts, problems: Problem[]): AlertRule[] {
  const slowSeconds = wholeNumber(texts, "alertSlow", problems);
  const on = new Set(words(texts.alertOn || "failure"));
  if (slowSeconds !== undefined) on.add("slow");

  const targets = words(texts.alerts);
  if (targets.length === 0 && (texts.alertOn || slowSeconds !== undefined))
    problems.push({ field: "alerts", message: "Say under “Alert to” whom to tell, or nobody hears." });

  return targets.map((to) => ({ on: [...on], to, ...(slowSeconds === undefined ? {} : { slowSeconds }) }));
}

/** The form has one rule for all targets, so each gets all that any of them got. */
function alertTexts(alerts: AlertRule[]): Texts {
  const has = (name: string) => alerts.some((alert) => alert.on?.includes(name));
  let alertOn = has("slow") && !has("failure") ? "slow" : "";
  if (has("recovery")) alertOn = "failure,recovery";
  if (has("success")) alertOn = has("failure") ? "failure,success" : "success";

  return {
    alerts: [...new Set(alerts.map((alert) => alert.to))].join(" "),
    alertOn,
    alertSlow: String(alerts.find((alert) => alert.slowSeconds)?.slowSeconds ?? ""),
  };
}

function words(text = ""): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}
