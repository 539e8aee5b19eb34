import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { History } from "@culprit/engine/history";
import { expect } from "vitest";
import { run } from "../support/command-line.ts";
import { Project } from "../support/project.ts";
import { installedTools } from "../support/tools.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";

export const HISTORY = ".culprit/history";

/** Each gives a file's bytes, damaged. */
export const DAMAGES = {
  emptied: () => Buffer.alloc(0),
  truncated: (bytes, random) => bytes.subarray(0, random.below(bytes.length)),
  zeroed: (bytes) => Buffer.alloc(bytes.length),
  flipped(bytes, random) {
    // Past a gzip header, which says nothing of the content, and a record's format, which would make it a newer one.
    const at = isPacked(bytes) ? 10 + random.below(bytes.length - 10) : 60 + random.below(bytes.length - 60);
    return Buffer.from(bytes.with(at, bytes[at] ^ 1));
  },
  misshapen(bytes, random) {
    const text = random.pick(["null", "7", "[null]", "{}", '{"format":1,"record":{"causes":[]},"details":{}}']);
    return isPacked(bytes) ? gzipSync(text) : Buffer.from(text);
  },
};

const isPacked = (bytes) => bytes[0] === 0x1f;

/** Gives a function that undoes it. */
export function damage(file, how, random) {
  const bytes = fs.readFileSync(file);
  fs.writeFileSync(file, DAMAGES[how](bytes, random));
  return () => fs.writeFileSync(file, bytes);
}

export class App extends Project {
  #edits = 0;

  constructor(files = {}) {
    super({
      "src/index.js": 'import { a } from "./a.js";\nconsole.log(a);\n',
      "src/a.js": "export const a = 0;\n",
      ...files,
    });
    this.history = new History(this.root);
  }

  editSource() {
    this.write("src/a.js", `export const a = ${++this.#edits};\n`);
  }

  async editAndBuild(times = 1, settings = {}) {
    let record;
    for (let turn = 0; turn < times; turn++) {
      this.editSource();
      record = await this.build(settings);
    }
    return record;
  }

  culprit(...args) {
    return run(process.execPath, [path.join(CHECKOUT, "dist/cli.js"), ...args], { cwd: this.root });
  }

  /** A real webpack build with a cache on disk, under `culprit run`. */
  async observe() {
    const webpack = path.join(await installedTools("webpack"), "node_modules/webpack");
    const config = { mode: "development", cache: { type: "filesystem" }, output: { path: this.path("out") } };
    const script = `const compiler = require(${JSON.stringify(webpack)})(${JSON.stringify(config)});
      compiler.run(() => compiler.close(() => {}));`;
    const { status, stdout, stderr } = await this.culprit("run", "--json", "--", process.execPath, "-e", script);
    expect(status, stderr).toBe(0);
    expect(stderr).not.toMatch(/observer failed|could not be recorded/);
    return JSON.parse(stdout);
  }

  recordFile(id) {
    return this.path(`${HISTORY}/builds/${id}.json`);
  }

  objectFiles(id) {
    const { graph, reruns, snapshot } = JSON.parse(fs.readFileSync(this.recordFile(id), "utf8")).details;
    return [...graph, reruns, snapshot].map((hash) => this.path(`${HISTORY}/objects/${hash}.json.gz`));
  }

  /** By id, read afresh. Throws unless every build opens whole. */
  wholeHistory() {
    const history = new History(this.root);
    return new Map(history.ids().map((id) => [id, history.readDetailed(id)]));
  }

  /** The folder itself, and all in it. */
  pathsIn(folder = HISTORY) {
    return [".", ...fs.readdirSync(this.path(folder), { recursive: true, encoding: "utf8" })].map((name) =>
      this.path(`${folder}/${name}`),
    );
  }

  bytesByFile(files = this.pathsIn()) {
    return Object.fromEntries(files.map((file) => [file, fs.statSync(file).isFile() && fs.readFileSync(file, "hex")]));
  }
}
