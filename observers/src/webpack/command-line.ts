import path from "node:path";
import { format, stripVTControlCharacters } from "node:util";
import type { FailedStart } from "../bundler/notes.ts";
import type { Link } from "../preload/probe.ts";
import type { Compiler } from "./types.ts";

interface LoadedConfig {
  options: object | object[];
  path?: WeakMap<object, string | string[]>;
}

/** webpack-cli's main class. */
export interface CommandLine {
  logger: { error: (...args: unknown[]) => void };
  loadConfig: (this: CommandLine, ...args: unknown[]) => Promise<LoadedConfig>;
  createCompiler: (this: CommandLine, options?: { mode?: string }, ...args: unknown[]) => Promise<unknown>;
}

let configFiles: string[] = [];

/** Without webpack-cli, only the cache's options can name the config. */
export function configFilesOf({ options, context }: Compiler): string[] {
  const named = (options.cache && options.cache.buildDependencies?.config) || [];
  return configFiles.length > 0
    ? configFiles
    : named.map((item) => path.resolve(context, typeof item === "string" ? item : item.dependency));
}

/** Learns which config is loaded, and notes it if that fails: webpack-cli then logs the error and exits. */
export function watchCommandLine(prototype: CommandLine, link: Link): void {
  const { loadConfig, createCompiler } = prototype;
  if (typeof loadConfig !== "function" || typeof createCompiler !== "function") return;
  prototype.loadConfig = async function (...args) {
    const config = await loadConfig.apply(this, args);
    link.guard(() => {
      configFiles = [...new Set([config.options].flat().flatMap((options) => config.path?.get(options) ?? []))];
    });
    return config;
  };
  prototype.createCompiler = async function (options, ...args) {
    const startedAt = new Date();
    const said: string[] = [];
    const { logger } = this;
    const { error } = logger;
    logger.error = (...parts) => {
      link.guard(() => said.push(parts[0] instanceof Error ? String(parts[0]) : format(...parts)));
      error.apply(logger, parts);
    };
    const noteFailure = (): void => {
      if (said.length === 0) return;
      const message = stripVTControlCharacters(said.join("\n")).replace(/\n\s+at .*/g, "");
      const file = /Failed to load '(.+?)' config/.exec(message)?.[1] ?? configFiles[0];
      link.handOver("webpack", {
        tool: "webpack",
        mode: options?.mode,
        startedAt: startedAt.toISOString(),
        durationMs: Date.now() - startedAt.getTime(),
        failure: { message, file: file && path.resolve(file) },
      } satisfies FailedStart);
    };
    process.once("exit", noteFailure);
    try {
      const compiler = await createCompiler.call(this, options, ...args);
      process.off("exit", noteFailure);
      return compiler;
    } catch (thrown) {
      said.push(String(thrown));
      throw thrown;
    } finally {
      logger.error = error;
    }
  };
}
