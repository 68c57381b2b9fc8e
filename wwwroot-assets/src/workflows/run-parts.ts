import type { OfferedOutput, ProcessReport, StepReport } from "../api-types.ts";
import { create, find, prose } from "../shell/dom.ts";
import { formatCount, formatDuration, formatSize } from "../shell/format.ts";

/** Draws the parts of one run. Their texts come from the job, so they are only ever shown as text. */
export class RunParts {
  readonly #root: HTMLElement;
  readonly job: string;

  constructor(root: HTMLElement) {
    this.#root = root;
    this.job = encodeURIComponent(root.dataset.job ?? "");
  }

  static timeOf({ started, finished, state }: StepReport): string {
    if (started == null) return state === "SKIPPED" ? "skipped" : "";
    return formatDuration(
      Math.max(0.001, ((finished ? Date.parse(finished) : Date.now()) - Date.parse(started)) / 1000),
    );
  }

  step(step: StepReport): HTMLElement {
    const { state } = step;
    const icon = this.#stateIcon(state);
    const head = create("div", {}, icon, create("strong", {}, step.name), create("span", { className: "step-time" }));
    if (step.logLine != null) {
      const href = `jobs/${this.job}/log?path=stdout&line=${step.logLine}`;
      head.append(create("a", { className: "link", href, ariaLabel: `Log of ${step.name}` }, "Log"));
    }

    for (const { name, path } of step.links)
      head.append(create("a", { className: "link", href: this.#url(path), target: "_blank" }, name));

    const row = create("li", {}, head);
    row.dataset.step = state;
    row.style.setProperty("--depth", String(Math.min(step.depth, 4)));
    if (state === "RUNNING" && step.progress != null) {
      row.append(create("progress", { value: step.progress, ariaLabel: `Progress of ${step.name}` }));
    }
    for (const [index, process] of step.processes.entries()) {
      if (process.group && process.group !== step.processes[index - 1]?.group)
        row.append(create("h3", { className: "process-group" }, process.group));
      row.append(this.#process(process));
    }

    for (const { kind, text } of step.messages) {
      const className = kind === "OK" ? "muted" : `notice notice-${kind.toLowerCase()}`;
      row.append(create("p", { className }, ...prose(text)));
    }
    return row;
  }

  output({ description, folder, files, unlisted }: OfferedOutput): HTMLElement {
    const heading = create("header", {}, create("h3", {}, description));
    if (files.length > 1) {
      const href = `api/portal/jobs/${this.job}/zip?path=${encodeURIComponent(folder)}`;
      heading.append(create("a", { className: "link", href, download: "" }, "All as a zip"));
    }

    const rows = files.map(({ name, path, size }) => {
      const link = create("a", { className: "link", href: this.#url(path), download: path.split("/").at(-1) ?? "" });
      link.append(this.#icon("download"), name);
      return create("li", {}, link, create("small", { className: "muted" }, formatSize(size)));
    });
    if (unlisted > 0) {
      const href = `jobs/${this.job}?tab=files&path=${encodeURIComponent(`${folder}/`)}`;
      rows.push(
        create("li", {}, create("a", { className: "link", href }, `${formatCount(unlisted)} more, under Files`)),
      );
    }
    return create("div", { className: "workflow-output" }, heading, create("ul", {}, ...rows));
  }

  /** The sandbox gives the page an origin of its own: its scripts run, but cannot act as the user. */
  page(path: string): HTMLElement {
    const frame = create("iframe", { title: `Report ${path}` });
    frame.setAttribute("sandbox", "allow-scripts allow-downloads");
    frame.src = this.#url(path);
    const open = create("a", { className: "link", href: frame.src, target: "_blank" }, "Open in a new tab");
    const header = create("header", { className: "panel-header" }, create("h2", {}, "Report"), open);
    return create("section", { className: "panel" }, header, frame);
  }

  #process({ label, view, state, waiting, running, done, failed, tasks }: ProcessReport): HTMLElement {
    const counts = Object.entries({ waiting, running, done, failed }).filter(([, count]) => count > 0);
    const total = waiting + running + done + failed;
    const summary = view === "status" ? "" : counts.map(([name, count]) => `${formatCount(count)} ${name}`).join(", ");
    const row = create(
      "section",
      { className: "workflow-process" },
      create("div", {}, this.#stateIcon(state), label, create("span", { className: "muted" }, summary)),
    );
    row.dataset.process = state;
    if (view === "progressbar" && total > 0)
      row.append(create("progress", { value: done / total, ariaLabel: `Progress of ${label}` }));

    for (const task of tasks) {
      row.append(create("div", { className: "process-task" }, this.#stateIcon(task.state), task.name));
      if (task.error) row.append(create("p", { className: "notice notice-error" }, task.error));
    }
    return row;
  }

  #stateIcon(state: string): HTMLElement {
    const icon = create("span", { role: "img", ariaLabel: state.toLowerCase() }, this.#icon(state));
    icon.dataset.icon = state;
    return icon;
  }

  #url(path: string): string {
    return `api/v3/jobs/${this.job}/output/${path.split("/").map(encodeURIComponent).join("/")}`;
  }

  #icon(name: string): Node {
    return find(this.#root, `[hidden] > [data-icon="${name}"] svg`).cloneNode(true);
  }
}
