import fs from "node:fs";
import path from "node:path";
import { format, parseArgs, stripVTControlCharacters } from "node:util";
import { withSlashes } from "@culprit/engine/paths";
import type { FailedStart } from "../bundler/notes.ts";
import type { Link } from "../preload/probe.ts";

// Taken now: what traces the build's reads must not see ours.
const { existsSync } = fs;
const DEFAULT_CONFIGS = ["ts", "js", "mts", "mjs", "cts", "cjs"].map((ending) => `rspack.config.${ending}`);

export const isCommandLine = (): boolean => /\/rspack(\.js)?$/.test(withSlashes(process.argv[1] ?? ""));

/** Rspack's command is an ES module with nothing to hook, so its arguments are read as it reads them. */
function flag(name: "config" | "mode"): string | undefined {
  const options = { config: { type: "string", short: "c" }, mode: { type: "string", short: "m" } } as const;
  const value = parseArgs({ options, strict: false }).values[name];
  return typeof value === "string" ? value : undefined;
}

export function configOfCommandLine(): string | undefined {
  const file = isCommandLine() ? (flag("config") ?? DEFAULT_CONFIGS.find((name) => existsSync(name))) : undefined;
  return file && path.resolve(file);
}

/** Notes a config that fails to load: the command then logs the error and exits. Gives what ends the watch. */
export function watchStart(link: Link): () => void {
  const startedAt = new Date();
  const said: string[] = [];
  const { error } = console;
  const listening = (...parts: unknown[]): void => {
    link.guard(() => said.push(format(...parts.map((part) => (part instanceof Error ? String(part) : part)))));
    error.apply(console, parts);
  };
  const noteFailure = (status: number): void => {
    if (status === 0 || said.length === 0) return;
    link.guard(() =>
      link.handOver("rspack", {
        tool: "rspack",
        mode: flag("mode"),
        startedAt: startedAt.toISOString(),
        durationMs: Date.now() - startedAt.getTime(),
        failure: { message: stripVTControlCharacters(said.join("\n")), file: configOfCommandLine() },
      } satisfies FailedStart),
    );
  };
  console.error = listening;
  process.once("exit", noteFailure);
  return () => {
    if (console.error === listening) console.error = error;
    process.off("exit", noteFailure);
  };
}
