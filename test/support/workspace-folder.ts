import { execFile } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";

export const CHECKOUT = path.resolve(import.meta.dirname, "../..");

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "culprit-editor-")));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 20 }));
  return folder;
}

/** A folder for an editor to open. A file's content is text, or a value that is written as JSON. */
export class WorkspaceFolder {
  constructor(files = {}, name = "app") {
    this.name = name;
    this.root = path.join(scratchFolder(), name);
    fs.mkdirSync(this.root);
    for (const [file, content] of Object.entries(files)) this.write(file, content);
  }

  path(file = ".") {
    return path.join(this.root, file);
  }

  /** Spelled as the editor spells it, for names of letters, digits, dots and dashes. */
  uri(file = ".") {
    return pathToFileURL(this.path(file)).href;
  }

  read(file) {
    return fs.readFileSync(this.path(file), "utf8");
  }

  write(file, content) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), typeof content === "string" ? content : `${JSON.stringify(content, null, 2)}\n`);
  }

  replace(file, before, after) {
    positionOf(this.read(file), before);
    this.write(file, this.read(file).replace(before, after));
  }

  /** Builds as a user does in a terminal, and gives the record. */
  async buildInTerminal(folder = ".") {
    const command = [path.join(CHECKOUT, "dist/cli.js"), "build", "--json"];
    const run = promisify(execFile)(process.execPath, command, { cwd: this.path(folder) });
    const { stdout } = await run.catch((error) => (error.stdout ? error : Promise.reject(error)));
    return JSON.parse(stdout);
  }
}

/** Where a part of a text starts, counted from 0. */
export function positionOf(text: string, part: string) {
  if (!text.includes(part)) throw new Error(`There is no ${part} in:\n${text}`);
  const lines = text.slice(0, text.indexOf(part)).split("\n");
  return { line: lines.length - 1, character: lines.at(-1).length };
}

/** A `node` to put first on PATH. It is the real one, but a test can hold back or crash the builds that start on it. */
export class SteerableNode {
  constructor() {
    this.folder = scratchFolder();
    this.env = { PATH: `${this.folder}${path.delimiter}${process.env.PATH}` };
    const script = `#!/bin/sh
if [ "$1" != --version ]; then
  if [ -e "${this.folder}/crash" ]; then exit 3; fi
  if [ -e "${this.folder}/hold" ]; then echo "held back"; fi
  while [ -e "${this.folder}/hold" ]; do sleep 0.05; done
fi
exec "${process.execPath}" "$@"
`;
    fs.writeFileSync(path.join(this.folder, "node"), script, { mode: 0o755 });
  }

  steer(behaviour: "hold" | "crash" | "run") {
    for (const flag of ["hold", "crash"]) fs.rmSync(path.join(this.folder, flag), { force: true });
    if (behaviour !== "run") fs.writeFileSync(path.join(this.folder, behaviour), "");
  }
}
