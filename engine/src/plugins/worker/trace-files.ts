import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { joinAsWritten } from "../../system/paths.ts";
import { intercept } from "./intercept.ts";
import type { Trace } from "./trace.ts";

const WRITE_ONLY = fs.constants.O_WRONLY | fs.constants.O_TRUNC;

/** Traces reads through `fs`. A thread cannot change folder, so relative paths are made to start at the project's. */
export function traceFiles(trace: Trace): void {
  const statOf = (file: string): fs.Stats | undefined => trace.quietly(() => fs.statSync(file));
  const content = (file: string): void => trace.look("file", file);
  const presence = (file: string): void => trace.look("presence", file);
  const written = (file: string): void => trace.wrote(file);
  // A library that remembers a file asks only for its stat the next time, so a stat counts as a read.
  const stat = (file: string): void => (statOf(file)?.isFile() ? content(file) : presence(file));
  const listing = (folder: string, options: unknown): void => {
    trace.look("listing", folder);
    if (!(options as { recursive?: boolean } | undefined)?.recursive) return;
    for (const entry of trace.quietly(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [])
      if (entry.isDirectory()) listing(path.join(folder, entry.name), options);
  };
  const open = (file: string, flags: unknown): void => {
    const isWrite =
      typeof flags === "number" ? flags & WRITE_ONLY : typeof flags === "string" && /w|a(?!.*\+)/.test(flags);
    if (!isWrite) content(file);
  };
  const uses: Record<string, ((file: string, second: unknown) => void) | undefined> = {
    readFile: content,
    createReadStream: content,
    openAsBlob: content,
    copyFile: content,
    open,
    stat,
    lstat: stat,
    exists: presence,
    access: presence,
    realpath: presence,
    readlink: presence,
    readdir: listing,
    opendir: listing,
    writeFile: written,
    createWriteStream: written,
    appendFile: undefined,
    mkdir: undefined,
    mkdtemp: undefined,
    rename: undefined,
    rm: undefined,
    rmdir: undefined,
    unlink: undefined,
  };

  for (const [name, use] of Object.entries(uses)) {
    const before = (args: unknown[]): void => {
      if (name === "copyFile" || name === "rename") args[1] = absolute(args[1]) ?? args[1];
      const file = absolute(args[0]);
      if (file === undefined) return;
      if (typeof args[0] === "string" && !path.isAbsolute(args[0])) args[0] = joinAsWritten(trace.root, args[0]);
      if (use && trace.counts("file", file)) use(file, args[1]);
    };
    if (name === "realpath") for (const each of [fs.realpath, fs.realpathSync]) intercept(each, "native", before);
    intercept(fs, name, before);
    intercept(fs, `${name}Sync`, before);
    intercept(fs.promises, name, before);
  }
  process.cwd = () => trace.root;

  function absolute(file: unknown): string | undefined {
    if (file instanceof URL) return file.protocol === "file:" ? fileURLToPath(file) : undefined;
    return typeof file === "string" || Buffer.isBuffer(file) ? path.resolve(trace.root, file.toString()) : undefined;
  }
}
