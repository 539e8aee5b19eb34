import type { Progress } from "@culprit/engine";
import { formatNumber } from "@culprit/engine/model";
import { runInChild } from "../builds/run-in-child.ts";
import { findRuntime } from "../builds/runtime.ts";
import type { BuildOutcome, BuildParams } from "../protocol.ts";
import type { Session } from "../session.ts";
import type { Project } from "../workspace/project.ts";
import { summarize } from "./projects.ts";

export function serveBuilds(session: Session): void {
  // A second build waits for the first and then runs itself: files may have changed in between.
  const lastInLine = new WeakMap<Project, Promise<unknown>>();

  session.onRequest("culprit/build", (params, token) => {
    const project = session.workspace.project(params.project);
    const cancellation = new AbortController();
    if (token.isCancellationRequested) cancellation.abort();
    token.onCancellationRequested(() => cancellation.abort());
    const start = (): Promise<BuildOutcome> => build(session, project, params, cancellation.signal);
    const outcome = (lastInLine.get(project) ?? Promise.resolve()).then(start, start);
    lastInLine.set(project, outcome);
    return outcome;
  });
}

async function build(
  session: Session,
  project: Project,
  { mode }: BuildParams,
  signal: AbortSignal,
): Promise<BuildOutcome> {
  const log = session.connection.console;
  const runtime = await findRuntime();
  log.info(`Building ${project.name} with ${runtime.program}`);
  const end = await runInChild({
    runtime,
    settings: { root: project.root, mode },
    signal,
    onProgress: (progress) =>
      session.notify("culprit/buildProgress", { project: project.uri, message: describeProgress(progress) }),
    onOutput: (line) => log.info(line),
  });
  // Whoever is told of the result may ask about it at once, before the watcher has seen it.
  project.refresh();
  switch (end.type) {
    case "recorded": {
      const summary = summarize(end.record);
      log.info([summary.headline, ...summary.details].join("\n  "));
      return { outcome: "recorded", build: summary };
    }
    case "cancelled":
      log.info("The build was cancelled.");
      return { outcome: "cancelled" };
    case "crashed":
      log.error(`The build crashed. ${end.message}`);
      return { outcome: "crashed", message: end.message };
  }
}

function describeProgress({ phase, done, total }: Progress): string {
  return {
    check: "checking what changed",
    compile: `compiling, ${formatNumber(done)} of ${formatNumber(total)} modules`,
    link: "linking",
    write: "writing the output",
  }[phase];
}
