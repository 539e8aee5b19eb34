import fs from "node:fs";
import path from "node:path";
import { withSlashes } from "@culprit/engine/paths";
import type { Link, Probe } from "../preload/probe.ts";
import { TurboArguments } from "./arguments.ts";
import { hashedNames, type Summary, type TaskSummary, type TurboNotes } from "./notes.ts";

/** Turborepo is a native program. This runs in the script that starts it, and asks it for a run summary. */
export const turboProbe: Probe = {
  start(link) {
    if (path.basename(process.argv[1] ?? "") !== "turbo") return;
    const launcher = fs.realpathSync(process.argv[1] ?? "");
    if (!withSlashes(launcher).endsWith("/turbo/bin/turbo")) return;
    // NODE_OPTIONS may be a variable that tasks are hashed by.
    link.leave();
    const args = new TurboArguments(process.argv.slice(2), process.env);
    if (!args.runsTasks) return;
    const { version } = readJson(path.join(launcher, "../../package.json")) as { version: string };
    if (!version.startsWith("2.")) link.remark(`Turborepo ${version} ran unobserved: Culprit knows version 2.`);
    else if (args.words[0] === "watch") link.remark("`turbo watch` ran unobserved: only `turbo run` gives a summary.");
    else observeRun(launcher, args, link);
  },
};

function observeRun(launcher: string, args: TurboArguments, link: Link): void {
  const startTime = Date.now();
  const places = foldersUpFrom(path.resolve(args.valueOf("--cwd") ?? ".")).map((folder) => {
    const runs = path.join(folder, ".turbo/runs");
    return { folder, runs, wasThere: fs.existsSync(runs), earlier: new Set(namesIn(runs)) };
  });
  process.argv.splice(2, Infinity, ...args.with("--summarize=true"));

  const finish = (exitCode: number): TurboNotes | undefined => {
    for (const { folder, runs, wasThere, earlier } of places) {
      for (const name of namesIn(runs).filter((found) => !earlier.has(found))) {
        const summary = readJson(path.join(runs, name)) as Summary;
        if (!isOfRun(summary, args)) continue;
        if (!args.asksForSummary) fs.rmSync(path.join(runs, name));
        if (!wasThere && namesIn(runs).length === 0) fs.rmdirSync(runs);
        // Entries are written to the cache in the background, until the program ends.
        summary.execution.endTime = Date.now();
        summary.tasks.push(...tasksWithoutScript(summary, launcher, args));
        return { folder, summary, cache: args.cache, env: hashedVariables(summary) };
      }
    }
    return exitCode === 0 ? undefined : { startTime, endTime: Date.now(), exitCode };
  };
  process.once("exit", (exitCode) =>
    link.guard(() => {
      const notes = finish(exitCode);
      if (notes) link.handOver("turbo", notes);
      else link.remark("Turborepo wrote no run summary, so this run cannot be explained.");
    }),
  );
}

/** Another run in the same repository may have ended meanwhile. */
function isOfRun({ execution }: Summary, { words }: TurboArguments): boolean {
  const [, , ...tasks] = execution.command.replace(/ -.*/s, "").split(" ");
  return tasks.every((task) => words.includes(task));
}

/** Such a task passes its package's changes on to the tasks or the root that depend on it, but only a dry run lists it. */
function tasksWithoutScript(
  { tasks, globalCacheInputs }: Summary,
  launcher: string,
  args: TurboArguments,
): TaskSummary[] {
  const listed = new Set(tasks.map(({ taskId }) => taskId));
  const isWhole = tasks.every(({ dependencies }) => dependencies.every((id) => listed.has(id)));
  if (isWhole && !globalCacheInputs.hashOfInternalDependencies) return [];
  // Not imported, since every process of the command loads this file.
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  const dryRun = spawnSync(process.execPath, [launcher, ...args.with("--dry=json")], {
    encoding: "utf8",
    maxBuffer: Infinity,
    env: { ...process.env, TURBO_RUN_SUMMARY: undefined },
  });
  if (dryRun.status !== 0) return [];
  return (JSON.parse(dryRun.stdout) as Summary).tasks.filter(({ command }) => command === "<NONEXISTENT>");
}

function hashedVariables({ globalCacheInputs, tasks }: Summary): Record<string, string> {
  const names = [globalCacheInputs, ...tasks].flatMap(({ environmentVariables }) => hashedNames(environmentVariables));
  return Object.fromEntries(names.map((name) => [name, process.env[name] ?? ""]));
}

function foldersUpFrom(folder: string): string[] {
  return path.dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(path.dirname(folder))];
}

const namesIn = (folder: string): string[] => (fs.existsSync(folder) ? fs.readdirSync(folder) : []);
const readJson = (file: string): unknown => JSON.parse(fs.readFileSync(file, "utf8"));
