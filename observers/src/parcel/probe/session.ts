import path from "node:path";
import { sumOf } from "@culprit/engine/lists";
import type { Diagnostic, Json } from "@culprit/engine/model";
import { installedPackageOf, toProjectPath } from "@culprit/engine/paths";
import { type CacheNotes, type ParcelNotes, PHASES, type Trigger } from "../notes.ts";
import { noteEnvFiles, noteFiles, noteOutputs, noteVersions } from "./disk.ts";
import {
  type BuildEvent,
  type Options,
  type ParcelDiagnostic,
  REQUEST,
  type Request,
  type Tracker,
} from "./internals.ts";
import { invalidationsOf } from "./invalidations.ts";
import { buildsThatLeft } from "./receipts.ts";
import { type AssetGraph, RequestReader } from "./requests.ts";

interface Run extends Pick<Request, "id" | "type" | "input"> {
  ms: number;
  triggers: Set<Trigger>;
  failed: boolean;
}

/** The builds of one Parcel instance: one, or a watcher's many. */
export class Session {
  readonly tracker: Tracker;
  /** The `startedAt` of the last notes. */
  lastBuild: string | undefined;
  readonly #root: string;
  readonly #envFiles: ParcelNotes["envFiles"];
  #cache: CacheNotes;
  /** A build that an edit cuts short leaves its runs to the next one. */
  #runs = new Map<string, Run>();

  constructor(root: string, tracker: Tracker) {
    const { options, graph } = tracker;
    this.tracker = tracker;
    this.#root = root;
    this.#envFiles = noteEnvFiles(root, options);
    const stored = invalidationsOf(graph).hasMoved ? "moved" : "stored";
    this.#cache = {
      folder: toProjectPath(root, options.cacheDir),
      found: options.shouldDisableCache ? "disabled" : graph.nodes.length === 0 ? "nothing" : stored,
      leftBy: buildsThatLeft(root, options.cacheDir),
    };
  }

  /** Gives the function to call when the run ends. */
  begin({ id, type, input }: Request): (failed: boolean) => void {
    const run = this.#runs.get(id) ?? { id, type, input, ms: 0, triggers: new Set(), failed: false };
    for (const trigger of invalidationsOf(this.tracker.graph).take(id)) run.triggers.add(trigger);
    this.#runs.set(id, run);
    const start = performance.now();
    return (failed) => {
      run.ms += performance.now() - start;
      run.failed = failed;
    };
  }

  finish(event: BuildEvent, assets: AssetGraph | undefined, times: Times): ParcelNotes {
    const root = this.#root;
    const { options, graph } = this.tracker;
    const runs = [...this.#runs.values()];
    const cache = this.#cache;
    const notes = bareNotes(root, options, times, event.diagnostics ?? []);
    this.#runs = new Map();
    this.#cache = { ...cache, found: "memory", leftBy: [notes.startedAt] };
    this.lastBuild = notes.startedAt;

    const reader = new RequestReader(graph, (file) => toProjectPath(root, path.resolve(options.projectRoot, file)));
    reader.add("parcel_build_request");
    if (assets) reader.addAssetGraph(assets);
    for (const run of runs) reader.addRun(run);
    const requests = [...reader.requests.values()];

    const indexes = new Map<Trigger, number>();
    const numbered = (triggers: Iterable<Trigger>): number[] =>
      [...triggers].map((trigger) => indexes.get(trigger) ?? indexes.set(trigger, indexes.size).size - 1);
    const invalidations = invalidationsOf(graph);
    const unreached = event.diagnostics ? [...invalidations.byRequest.keys()] : [];
    notes.waiting = Object.fromEntries(unreached.map((id) => [id, numbered(invalidations.take(id))]));
    notes.runs = runs.map(({ id, ms, triggers, failed }) => ({ id, ms, failed, triggers: numbered(triggers) }));
    const triggers = [...indexes.keys()];

    const files: string[] = [];
    const named = { env: new Set<string>(), option: new Set(["defaultTargetOptions"]) };
    for (const input of [...requests.flatMap(({ inputs }) => inputs), ...triggers]) {
      if (input.kind === "env" || input.kind === "option") named[input.kind].add(input.name);
      if (input.kind !== "file" && input.kind !== "key") continue;
      const installed = installedPackageOf(input.file);
      if (installed) reader.packageFolders.add(installed.folder);
      else files.push(input.file);
    }
    const bundles = event.bundleGraph?.getBundles() ?? [];
    return {
      ...notes,
      phases: [...notes.phases, ...phasesOf(runs)],
      cache,
      requests,
      triggers,
      files: noteFiles(root, files, times.startedAt),
      packages: noteVersions(root, reader.packageFolders),
      env: Object.fromEntries([...named.env].map((name) => [name, options.env[name] ?? null])),
      inherited: [...named.env].filter((name) => name in process.env),
      envFiles: this.#envFiles,
      options: Object.fromEntries([...named.option].map((name) => [name, plain(options[name])])),
      outputs: noteOutputs(root, event),
      outputFolders: [...new Set(bundles.map(({ target }) => toProjectPath(root, target.distDir)))],
    };
  }
}

export interface Times {
  startedAt: number;
  /** Loading the config and the cache. A watcher's later builds spend none. */
  startMs: number;
  endedAt: number;
}

/** All that is known of a build that failed before it began. */
export function bareNotes(root: string, options: Options, times: Times, errors: ParcelDiagnostic[]): ParcelNotes {
  return {
    version: options.parcelVersion,
    mode: options.mode,
    entries: options.entries.map((entry) => toProjectPath(root, path.resolve(options.projectRoot, entry))),
    startedAt: new Date(times.startedAt).toISOString(),
    durationMs: times.endedAt - times.startedAt,
    phases: times.startMs > 0 ? [{ name: PHASES.start, ms: times.startMs }] : [],
    errors: errors.map(({ message, codeFrames: [frame] = [] }): Diagnostic => {
      const file = frame?.filePath && toProjectPath(root, path.resolve(options.projectRoot, frame.filePath));
      const { line, column } = frame?.codeHighlights[0]?.start ?? {};
      return { message, ...(file && { file, line, column }) };
    }),
    requests: [],
    runs: [],
    triggers: [],
    waiting: {},
    files: {},
    packages: {},
    env: {},
    inherited: [],
    envFiles: {},
    options: {},
    outputs: [],
    outputFolders: [],
  };
}

function phasesOf(runs: Run[]): ParcelNotes["phases"] {
  const spentOn = (type: number): number => sumOf(runs, (run) => (run.type === type ? run.ms : 0));
  return [
    { name: PHASES.transform, ms: spentOn(REQUEST.assetGraph) },
    { name: PHASES.bundle, ms: spentOn(REQUEST.bundleGraph) - spentOn(REQUEST.assetGraph) },
    { name: PHASES.package, ms: spentOn(REQUEST.writeBundles) },
  ].filter(({ ms }) => ms > 0);
}

function plain(value: unknown): Json {
  try {
    return JSON.parse(JSON.stringify(value ?? null)) as Json;
  } catch {
    // One of Parcel's services, such as its cache, and no setting.
    return null;
  }
}
