// Windows' drives, kept in a folder of this host: `c:\App` is `C/app` in it. Names keep their case and do not heed it.
import { createRequire } from "node:module";

// The tests that use this replace both modules.
const require = createRequire(import.meta.url);
const fs = require("node:fs");
const path = require("node:path");

const ON_A_DRIVE = /^([a-z]):[\\/](.*)$/i;

export const drives = { folder: "" };

/** Anything that is no Windows path stays as it is. */
export function onHost(file) {
  const [, drive, rest] = (typeof file === "string" && ON_A_DRIVE.exec(file)) || [];
  if (drive === undefined) return file;
  let found = path.join(drives.folder, drive.toUpperCase());
  for (const name of path.win32.normalize(`\\${rest}`).split("\\").filter(Boolean)) {
    const names = fs.statSync(found, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(found) : [];
    found = path.join(found, names.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name);
  }
  return found;
}

function onWindows(file) {
  const [drive, ...names] = path.relative(drives.folder, file).split(path.sep);
  return drive === ".." ? file : `${drive}:\\${names.join("\\")}`;
}

const GIVES_A_PATH = /^(realpath|readlink|mkdtemp)Sync$/;
const TAKES_TWO_PATHS = /^(rename|link|symlink|copyFile|cp)(Sync)?$/;

function translating(name, call) {
  return (...args) => {
    const pathCount = TAKES_TWO_PATHS.test(name) ? 2 : 1;
    const given = args.map((each, index) => (index < pathCount ? onHost(each) : each));
    // A file may be renamed to another spelling of its own name.
    if (name === "renameSync" && given[0] === given[1])
      given[1] = path.join(path.dirname(given[1]), path.win32.basename(args[1]));
    const result = call(...given);
    return GIVES_A_PATH.test(name) ? onWindows(result) : result;
  };
}

function translated(module) {
  const entries = Object.entries(module).map(([name, value]) => [
    name,
    typeof value === "function" && /^[a-z]/.test(name) ? translating(name, value) : value,
  ]);
  return Object.fromEntries(entries);
}

/** In place of `node:fs`. */
export function windowsFs() {
  const module = { ...translated(fs), promises: translated(fs.promises) };
  module.realpathSync.native = translating("realpathSync", fs.realpathSync.native);
  return { ...module, default: module };
}

/** In place of `node:path`. */
export function windowsPath() {
  return { ...path.win32, default: path.win32 };
}
