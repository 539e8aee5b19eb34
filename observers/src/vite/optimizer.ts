import fs from "node:fs";
import path from "node:path";
import { withSlashes } from "@culprit/engine/paths";
import type { Link } from "../preload/probe.ts";
import { hashOf, hashSources, lastWriteIn, METADATA, readOptimized } from "./folder.ts";
import type { Hashed, ViteNotes } from "./notes.ts";

const TEMPORARY = /^(.*\/deps(?:_[^/]+?)?)_temp_[0-9a-f]+$/;
const CACHE = /\/deps(_(?!(.*_)?temp_)[^/]+)?$/;
const FAILURE = /error (during dependency optimization|while updating dependencies|when optimizing deps)/i;

/** What has happened to one environment's folder since its last notes. */
interface Run extends Pick<ViteNotes, "startTime" | "isStart" | "found" | "isForced"> {
  isDropped?: true;
  bundleStart?: number;
}

/**
 * Vite exports nothing of its optimiser, so we follow what it hashes and what it does to its folder:
 * it reads the metadata, removes the folder if a hash differs, bundles into a temporary one, and writes new metadata.
 */
export function watchOptimizer(version: string, link: Link): void {
  const configs = new Map<string, string>();
  const lockfiles = new Map<string, string>();
  const runs = new Map<string, Run>();
  let lastText = "";
  let latest: Hashed | undefined;

  const hand = (folder: string, ending: Pick<ViteNotes, "made" | "error">, endTime = Date.now()): void => {
    const run = runs.get(folder);
    runs.delete(folder);
    if (!run || !latest) return;
    const { startTime, isStart, isForced, found, bundleStart = endTime } = run;
    const current = ending.made ?? (typeof found === "object" && !ending.error ? found : undefined);
    const config = configs.get(current?.configHash ?? "") ?? latest.config;
    const notes: ViteNotes = {
      ...ending,
      version,
      folder,
      startTime,
      isStart,
      isForced,
      found,
      config,
      lockfile: lockfiles.get(current?.lockfileHash ?? "") ?? latest.lockfile,
      scanMs: Math.max(0, bundleStart - startTime),
      bundleMs: Math.max(0, endTime - bundleStart),
      sources: current ? hashSources(current) : {},
      secrets: secretsIn(config),
    };
    link.handOver("vite", notes);
  };
  const begin = (folder: string, isStart: boolean, isForced = false): Run => {
    const run = { found: readOptimized(folder), startTime: Date.now(), isStart, isForced };
    runs.set(folder, run);
    return run;
  };
  const handIfReused = (folder: string): void => {
    const run = runs.get(folder);
    if (run?.isStart && !run.isDropped && typeof run.found === "object") hand(folder, {});
  };
  const fail = (error: unknown): void => {
    const text = error instanceof Error ? error.message : String(error);
    if (!FAILURE.test(text)) return;
    const plain = process.getBuiltinModule("node:util").stripVTControlCharacters(text);
    for (const [folder, { bundleStart }] of runs) if (bundleStart) hand(folder, { error: plain });
  };

  /** `look` sees the arguments before the call, and what it gives sees the result. */
  const spy = (owner: object, name: string, look: (...args: unknown[]) => ((result: unknown) => void) | void): void => {
    const original = Reflect.get(owner, name) as (...args: unknown[]) => unknown;
    Reflect.set(owner, name, function (this: unknown, ...args: unknown[]) {
      const after = link.guard(() => look(...args));
      const result = original.apply(this, args);
      if (after) link.guard(() => after(result));
      return result;
    });
  };

  spy(process.getBuiltinModule("node:crypto"), "hash", (_algorithm, text) => {
    if (typeof text !== "string") return;
    // The lockfile is always hashed just before the config.
    if (text.startsWith('{"define":') && text.includes('"optimizeDeps":')) {
      latest = { config: text, lockfile: lastText };
      configs.set(hashOf(text).slice(0, 8), text);
      lockfiles.set(hashOf(lastText).slice(0, 8), lastText);
    }
    lastText = text;
  });
  spy(fs.promises, "readFile", (file) => {
    if (typeof file !== "string" || path.basename(file) !== METADATA) return undefined;
    const folder = path.resolve(file, "..");
    if (!CACHE.test(withSlashes(folder))) return undefined;
    begin(folder, true);
    // Vite decides as soon as it has the text.
    const decided = () => setImmediate(() => link.guard(() => handIfReused(folder)));
    return (reading) => void (reading as Promise<unknown>).then(decided, () => {});
  });
  spy(fs.promises, "rm", (place) => {
    if (typeof place !== "string" || !CACHE.test(withSlashes(place))) return;
    const folder = path.resolve(place);
    const run = runs.get(folder);
    (run?.isStart && !run.isDropped ? run : begin(folder, true, true)).isDropped = true;
  });
  spy(fs, "mkdirSync", (place) => {
    const [, real] = (typeof place === "string" && TEMPORARY.exec(withSlashes(place))) || [];
    if (real === undefined) return;
    const folder = path.resolve(real);
    handIfReused(folder);
    (runs.get(folder) ?? begin(folder, false)).bundleStart = Date.now();
  });
  spy(fs, "writeFileSync", (file) => {
    if (typeof file !== "string" || path.basename(file) !== METADATA) return undefined;
    const [temporary, real] = TEMPORARY.exec(withSlashes(path.dirname(file))) ?? [];
    if (temporary === undefined || real === undefined) return undefined;
    return () => {
      const made = readOptimized(temporary);
      if (typeof made === "object") hand(path.resolve(real), { made }, lastWriteIn(temporary));
    };
  });
  spy(console, "error", (...parts) => parts.filter((part) => typeof part === "string").forEach(fail));
  process.on("uncaughtExceptionMonitor", (error) => link.guard(() => fail(error)));
  process.once("exit", () => link.guard(() => [...runs.keys()].forEach(handIfReused)));
}

function secretsIn(config: string): string[] {
  return Object.entries(process.env).flatMap(([name, value = ""]) => {
    const isAmbient = /^(NODE_ENV|USER|LOGNAME|SHLVL|COLOR|npm_.*)$/.test(name) || path.isAbsolute(value);
    return !isAmbient && config.includes(JSON.stringify(value).slice(1, -1)) ? [value] : [];
  });
}
