import type { Progress } from "@culprit/engine";
import {
  type BuildRecord,
  describeSuspects,
  remediesFor,
  formatNumber,
  tagsOf,
  verificationHeadline,
} from "@culprit/engine/model";
import { masked } from "@culprit/engine/system";
import { builderNamed, findBuilders } from "@culprit/observers/detect";
import type { CancellationToken } from "vscode-languageserver";
import type { JobEnd, Jobs } from "../builds/messages.ts";
import { runInChild } from "../builds/run-in-child.ts";
import { findRuntime } from "../builds/runtime.ts";
import type { BuildParams, BuildSummary } from "../protocol.ts";
import type { Session } from "../session.ts";
import { summarize } from "./projects.ts";

const DOING: Record<keyof Jobs, string> = {
  build: "Building",
  watch: "Watching",
  verify: "Verifying",
  clean: "Cleaning the cache of",
  invalidate: "Invalidating a tag of",
};

export function serveBuilds(session: Session): void {
  const log = session.connection.console;
  const lastInLine = new Map<string, Promise<unknown>>();

  /** A second job waits for the first and then runs itself: files may have changed in between. */
  function inTurn<Result>({ project }: BuildParams, start: () => Promise<Result>): Promise<Result> {
    const result = (lastInLine.get(project) ?? Promise.resolve()).then(start, start);
    lastInLine.set(
      project,
      result.then(
        () => {},
        () => {},
      ),
    );
    return result;
  }

  function logged(record: BuildRecord): BuildSummary {
    const summary = summarize(record);
    log.info([summary.headline, ...summary.details].join("\n  "));
    return summary;
  }

  async function run<Name extends keyof Jobs>(
    name: Name,
    input: Jobs[Name]["input"],
    { project: uri, mode, outDir, cacheDir, nodePath, builder }: BuildParams,
    token: CancellationToken,
  ): Promise<JobEnd<Name>> {
    const project = session.workspace.project(uri);
    const cancellation = new AbortController();
    if (token.isCancellationRequested) cancellation.abort();
    token.onCancellationRequested(() => cancellation.abort());
    const runtime = await findRuntime(nodePath);
    const doing = `${DOING[name]} ${project.name}`;
    const purpose = name === "watch" ? "watch" : "build";
    const command = builder === undefined ? undefined : (await builderNamed(project.root, purpose, builder)).command;
    log.info(`${doing} with ${masked(command?.join(" ") ?? runtime.program)}`);
    const end = await runInChild({
      runtime,
      job: { name, input, command, settings: { root: project.root, mode, outDir, cacheDir } },
      signal: cancellation.signal,
      onNews(news) {
        if (news.type !== "recorded") {
          const message = news.type === "doing" ? news.message : describeProgress(news.progress);
          session.notify("culprit/buildProgress", { project: uri, message });
        } else {
          project.refresh();
          logged(news.record);
        }
      },
      onOutput: (line) => log.info(line),
    });
    // Whoever is told of the result may ask about it at once, before the watcher has seen it.
    project.refresh();
    if (end.outcome === "cancelled") log.info(`${doing} was stopped.`);
    if (end.outcome === "ended") log.warn(end.message);
    if (end.outcome === "crashed") log.error(`${doing} crashed. ${end.message}`);
    return end;
  }

  session.onRequest("culprit/builders", async ({ project, purpose }) => {
    const { all, obvious } = await findBuilders(session.workspace.project(project).root, purpose);
    const choices = all.map(({ name, detail, command }) => ({ name, label: command?.join(" ") ?? name, detail }));
    return { all: choices, obvious: obvious?.name };
  });
  session.onRequest("culprit/build", async (params, token) => {
    const end = await inTurn(params, () => run("build", null, params, token));
    return end.outcome === "done" ? { outcome: "recorded", build: logged(end.result) } : end;
  });
  session.onRequest("culprit/watch", async (params, token) => {
    const end = await run("watch", null, params, token);
    return end.outcome === "done" ? end.result : end;
  });
  session.onRequest("culprit/verify", async (params, token) => {
    const end = await inTurn(params, () => run("verify", null, params, token));
    if (end.outcome !== "done") return end;
    const { status, record, outputs } = end.result;
    const headline = verificationHeadline(end.result);
    const details = [
      ...describeSuspects(end.result),
      ...outputs.map(({ name, verdict }) => `${name}: ${verdict}`),
      ...(status === "stale" && record.tool !== "culprit" ? remediesFor(end.result) : []),
    ];
    log.info([headline, ...details].join("\n  "));
    return { outcome: "done", result: { status, tool: record.tool, headline, details } };
  });
  session.onRequest("culprit/clean", (params, token) => inTurn(params, () => run("clean", null, params, token)));
  session.onRequest("culprit/invalidate", (params, token) =>
    inTurn(params, () => run("invalidate", { tag: params.tag }, params, token)),
  );
  session.onRequest("culprit/tags", ({ project }) => {
    const record = session.workspace.project(project).latestDetailed();
    return record ? tagsOf(record) : [];
  });
  session.onRequest("culprit/runtime", async ({ nodePath }) => {
    const { program, env } = await findRuntime(nodePath);
    const own: Record<string, string> = env.ELECTRON_RUN_AS_NODE ? { ELECTRON_RUN_AS_NODE: "1" } : {};
    return { program, env: own };
  });
}

function describeProgress({ phase, done, total }: Progress): string {
  return {
    check: "checking what changed",
    compile: `compiling, ${formatNumber(done)} of ${formatNumber(total)} modules`,
    link: "linking",
    write: "writing the output",
  }[phase];
}
