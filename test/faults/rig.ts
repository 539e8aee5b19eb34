import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import readline from "node:readline";
import { History } from "@culprit/engine/history";
import { expect, onTestFinished } from "vitest";
import { Project } from "../support/project.ts";
import { Arrivals } from "../support/watching.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";

export const MODULES = 24;
export const CACHE = ".culprit/cache";
export const CACHE_FILE = `${CACHE}/culprit.mdb`;

/** How many of something a test plays: a few, unless the variable asks for more. */
export const countOf = (variable, few) => Number(process.env[variable] ?? few);

/** Root ignores a file's mode, unless it gives up the capability to. */
export const UNPRIVILEGED = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override,-fowner"] : [];

export const linesOf = (text) => text.split("\n").filter(Boolean);

/** Each file under a folder, with its text. */
export function filesIn(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).sort();
  const files = names.filter((name) => fs.statSync(path.join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, fs.readFileSync(path.join(folder, name), "latin1")]));
}

/** A page with a stylesheet, scripts and a lazy one. */
export class App extends Project {
  #edits = 0;
  #recorded = new Map();

  constructor(files = {}) {
    const numbers = Array.from({ length: MODULES }, (_, number) => number);
    super({
      "index.html": `<link rel="stylesheet" href="src/style.css"><script type="module" src="src/index.js"></script>`,
      "src/style.css": "body { color: teal }",
      "src/index.js": `import("./m0.js");\n${numbers
        .slice(1)
        .map((number) => `import "./m${number}.js";`)
        .join("\n")}`,
      ...Object.fromEntries(
        numbers.map((number) => [`src/m${number}.js`, `console.log("${`m${number} `.repeat(100)}");`]),
      ),
      ...files,
    });
  }

  /** Gives a module a text that it never had, in one step, and gives its path. */
  change(number, more = "") {
    const file = `src/m${number}.js`;
    this.write("saving", `console.log("edit ${++this.#edits}");\n${more}`);
    fs.renameSync(this.path("saving"), this.path(file));
    return file;
  }

  /** Starts the built `culprit` in a process group of its own, as a shell does. `through` is a program that runs it. */
  start(args, { through = [], nodeArgs = [], env = {} } = {}) {
    const [program, ...rest] = [...through, process.execPath, ...nodeArgs, path.join(CHECKOUT, "dist/cli.js"), ...args];
    const options = { cwd: this.root, env: { ...process.env, NODE_ENV: undefined, ...env }, detached: true };
    const child = spawn(program, rest, options);
    const said = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) child[stream].on("data", (text) => (said[stream] += text));
    const lines = new Arrivals();
    readline.createInterface({ input: child.stdout }).on("line", lines.add);
    const notices = new Arrivals();
    readline.createInterface({ input: child.stderr }).on("line", notices.add);
    const ended = new Promise((resolve, reject) => {
      child.on("error", reject).on("close", (code, signal) => {
        for (const each of [lines, notices]) each.add(new Error(`It ended with ${code ?? signal}: ${said.stderr}`));
        resolve({ status: code ?? signal, ...said });
      });
    });
    onTestFinished(async () => {
      child.kill("SIGKILL");
      await ended;
    });
    return { child, ended, nextNotice: notices.next, nextRecord: async () => JSON.parse(await lines.next()) };
  }

  /** The output folder must hold what a build with no cache writes, and nothing else. */
  async expectCleanOutput({ mode, outDir = "dist" } = {}) {
    const cold = `../cold-${mode}`;
    await this.build({ mode, cache: false, outDir: cold });
    expect(filesIn(this.path(outDir))).toEqual(filesIn(this.path(cold)));
  }

  /** No id is missing, each record opens with its details, and none that was seen before has changed. */
  expectWholeHistory() {
    const history = new History(this.root);
    const ids = history.ids();
    expect(ids).toEqual(ids.map((_, index) => index + 1));
    expect(ids.length).toBeGreaterThanOrEqual(this.#recorded.size);
    for (const id of ids) {
      const text = JSON.stringify(history.readDetailed(id));
      expect(text).toBe(this.#recorded.get(id) ?? text);
      this.#recorded.set(id, text);
    }
    return ids.map((id) => history.read(id));
  }

  /** The next build is right and says at most one line, the history is whole, and the build after has nothing to do. */
  async expectRecovery(settings = {}) {
    const record = await this.build(settings);
    expect(record.warnings.length).toBeLessThanOrEqual(1);
    await this.expectCleanOutput(settings);
    expect(await this.build(settings)).toMatchObject({ causes: [], warnings: [] });
    this.expectWholeHistory();
    return record;
  }
}

/** A plugin that says "held" and never ends, in a build that has the variable `HOLD`. */
export const HOLDING = {
  "culprit.config.json": { plugins: [{ use: "./hold.mjs", include: "src/m1.js" }] },
  "hold.mjs": `export default {
    name: "hold",
    async transform(_module, build) {
      if (!build.env("HOLD")) return null;
      console.error("held");
      await new Promise(() => setInterval(() => {}, 1000));
    },
  };`,
};
