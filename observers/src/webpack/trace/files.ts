import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { isInstalled } from "@culprit/engine/paths";
import { watchKeys } from "./keys.ts";
import type { Sighting } from "./read-log.ts";
import { wrap } from "./wrap.ts";

/** Names that tools search for. Whether one is there is an input; of other files only a read is. */
const CONFIG_NAME = /^\.\w+rc(\.\w+)?$|^\.env|config(\.[\w-]+)*\.\w+$|^browserslist$|^package\.json$/;
/** Longer JSON is data, not config, and getters would slow its reader down. */
const LONGEST_WATCHED = 100_000;

export interface FileTracing {
  /** Watches the keys of a JSON file that was required. */
  required(file: string, exports: unknown): void;
}

export function traceFiles(note: (sighting: Sighting) => boolean | undefined): FileTracing {
  const noteFile = (file: string, key?: string[]): boolean | undefined =>
    note({ kind: "file", path: file, key, isSetting: CONFIG_NAME.test(path.basename(file)) });
  let lastJson: { file: string; text: string } | undefined;
  const watch = (file: string, value: unknown): void => {
    lastJson = undefined;
    noteFile(file, []);
    watchKeys(value, (key) => noteFile(file, key));
  };

  const reading: Parameters<typeof wrap>[2] = (call, args) => {
    const file = projectFile(args[0]);
    const isNoted = file !== undefined && noteFile(file);
    const result = call(args);
    const isText = typeof result === "string" || Buffer.isBuffer(result);
    if (isNoted && isText && file.endsWith(".json") && result.length < LONGEST_WATCHED)
      lastJson = { file, text: result.toString() };
    return result;
  };
  const looking: Parameters<typeof wrap>[2] = (call, args) => {
    const file = projectFile(args[0]);
    if (file !== undefined && CONFIG_NAME.test(path.basename(file))) noteFile(file);
    return call(args);
  };
  for (const [name, around] of Object.entries({ readFile: reading, exists: looking, stat: looking, access: looking })) {
    wrap(fs, name, around);
    wrap(fs, `${name}Sync`, around);
    wrap(fs.promises, name, around);
  }
  wrap(JSON, "parse", (call, args) => {
    const value = call(args);
    if (
      lastJson &&
      args[1] === undefined &&
      (Buffer.isBuffer(args[0]) ? args[0].toString() : args[0]) === lastJson.text
    )
      watch(lastJson.file, value);
    return value;
  });
  return { required: (file, exports) => (lastJson?.file === file ? watch(file, exports) : undefined) };
}

/** Undefined for an installed file, which goes by its package's version, and for what `fs` itself will refuse. */
function projectFile(given: unknown): string | undefined {
  const isFileUrl = given instanceof URL && given.protocol === "file:" && given.host === "" && !/%2f/i.test(given.href);
  const file = isFileUrl ? fileURLToPath(given) : given;
  if (typeof file !== "string" || isInstalled(file) || /^\/(proc|sys|dev|etc|usr\/bin)\//.test(file)) return undefined;
  return path.resolve(file);
}
