import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { History } from "@culprit/engine/history";
import { expect, onTestFinished } from "vitest";
import { run } from "../support/command-line.ts";
import { installedTools } from "../support/tools.ts";
import { Arrivals } from "../support/watching.ts";
import { CHECKOUT, WorkspaceFolder } from "../support/workspace-folder.ts";

export const CONFIG = "webpack.config.cjs";
const CULPRIT = path.join(CHECKOUT, "dist/cli.js");

export const TS_MODULES = ["src/ts/a.ts", "src/ts/b.ts", "src/ts/c.ts"];
/** Those that go through Babel. */
export const JS_MODULES = ["api", "effect", "foo", "implA", "index", "js/a", "js/b", "platA"].map((n) => `src/${n}.js`);

const SOURCES = {
  ...Object.fromEntries(TS_MODULES.map((file) => [file, "// leaf\nexport class Leaf {\n  x = 0;\n  y?: string;\n}\n"])),
  ...Object.fromEntries(
    ["foo", "implA", "implB", "plat", "platA", "platB"].map((name) => [
      `src/${name}.js`,
      `export default "${name}";\n`,
    ]),
  ),
  "src/js/a.js": "// leaf\nexport default (o) => o?.a ?? 0;\n",
  "src/js/b.js": "// leaf\nexport default (o) => o?.b ?? 0;\n",
  "src/style.css": ".title { color: red; }\n",
  "src/effect.js": "globalThis.effect = 1;\n",
  "src/api.js": "export default [API_URL, process.env.APP_FLAG];\n",
  "src/index.js": `import * as tsA from "./ts/a.ts";
import * as tsB from "./ts/b.ts";
import * as tsC from "./ts/c.ts";
import jsA from "./js/a.js";
import jsB from "./js/b.js";
import "./style.css";
import "./effect.js";
import foo from "./foo";
import api from "./api.js";
import impl from "#impl";
import plat from "./plat.js";
import ms from "ms";
import dayjs from "dayjs";
console.log(tsA, tsB, tsC, jsA, jsB, foo, api, impl, plat, ms, dayjs);
`,
  "tsconfig.json": { compilerOptions: { useDefineForClassFields: true } },
  ".babelrc": { presets: ["@babel/preset-env"] },
  ".browserslistrc": "chrome 120\n",
  "build/helper.cjs": 'exports.target = "es2022";\n',
  // The independent count: a line for each build, of the files whose modules the tool said it was building.
  "build/count.cjs": `const fs = require("fs"), path = require("path");
module.exports = class Count {
  apply(compiler) {
    const root = path.dirname(__dirname), built = new Set();
    compiler.hooks.compilation.tap("Count", (compilation) =>
      compilation.hooks.buildModule.tap("Count", (module) => {
        const file = module.resource && module.resource.split("?")[0];
        if (file && path.isAbsolute(file)) built.add(path.relative(root, file));
      }));
    compiler.hooks.done.tap("Count", () => {
      fs.appendFileSync(path.join(root, "../count.jsonl"), JSON.stringify([...built].sort()) + "\\n");
      built.clear();
    });
  }
};
`,
};

/**
 * Variables steer it: MODE, ES_TARGET (a loader option), APP_FLAG (a define), NEWDEF (adds an unused define), RULE
 * (inserts an unrelated rule), CV (cache.version) and COLD. `more` is code that may change `config` before it is exported.
 */
function configFor(tool, more) {
  const isRspack = tool === "rspack";
  const cache = isRspack
    ? 'type: "persistent", buildDependencies: [__filename]'
    : 'type: "filesystem", buildDependencies: { config: [__filename] }';
  return `const path = require("path");
const bundler = require("${isRspack ? "@rspack/core" : "webpack"}");
const Css = ${isRspack ? "bundler.CssExtractRspackPlugin" : 'require("mini-css-extract-plugin")'};
const Count = require("./build/count.cjs");
const helper = require("./build/helper.cjs");
const config = {
  mode: process.env.MODE === "development" ? "development" : "production",
  devtool: false,
  entry: "./src/index.js",
  optimization: { minimize: false },
  performance: false,
  output: { path: path.resolve(__dirname, "dist"), clean: true },
  cache: { ${cache}, version: process.env.CV || "" },
  resolve: { extensions: [".ts", ".js"] },
  module: {
    rules: [
      { test: /\\.js$/, resolve: { fullySpecified: false } },
      ...(process.env.RULE ? [{ test: /\\.txt$/, type: "asset/source" }] : []),
      { test: /\\.ts$/, loader: "esbuild-loader", options: { target: process.env.ES_TARGET || helper.target } },
      { test: /\\.js$/, exclude: /node_modules/, loader: "babel-loader" },
      { test: /\\.css$/, type: "javascript/auto", use: [Css.loader, "css-loader"] },
    ],
  },
  plugins: [
    new Css(),
    new bundler.DefinePlugin({ API_URL: '"https://a.example"', ...(process.env.NEWDEF ? { UNUSED: "1" } : {}) }),
    new bundler.EnvironmentPlugin({ APP_FLAG: "off" }),
    new Count(),
  ],
};
${more}
if (process.env.COLD) {
  config.cache = false;
  config.output.path = path.resolve(__dirname, "dist-cold");
}
module.exports = config;
`;
}

/** The app, on one set of `test/tools`. `files` adds to its files or replaces them; `config` is as in `configure`. */
export async function bundlerApp(set = "webpack", { files = {}, config = "", name = "app", linked = false } = {}) {
  const app = new BundlerApp(set === "rspack" ? "rspack" : "webpack", name);
  // Hard links, since symbolic ones would lead the tool out of the project.
  const modules = [path.join(await installedTools(set), "node_modules"), app.path("node_modules")];
  if (linked) {
    // Much quicker, for a test that bundles and changes none of the set's packages.
    fs.mkdirSync(modules[1]);
    for (const entry of fs.readdirSync(modules[0]).filter((each) => each !== ".cache"))
      fs.symlinkSync(path.join(modules[0], entry), path.join(modules[1], entry));
  } else if ((await run("cp", ["-al", ...modules])).status !== 0) {
    fs.rmSync(app.path("node_modules"), { recursive: true, force: true });
    expect(await run("cp", ["-a", ...modules])).toMatchObject({ status: 0 });
  }
  app.configure(config);
  app.edit({
    "package.json": {
      name: "app",
      version: "1.0.0",
      private: true,
      scripts: { build: `${app.tool} -c ${CONFIG}` },
      imports: { "#impl": "./src/implA.js" },
      browser: { "./src/plat.js": "./src/platA.js" },
      dependencies: { ms: "*", dayjs: "*" },
    },
    ...SOURCES,
    ...files,
  });
  return app;
}

/** Change files only through its methods: those in node_modules are links to the shared set. */
class BundlerApp extends WorkspaceFolder {
  /** Given to every build, for an edit of the environment that lasts. */
  env = {};
  /** Tools distrust a file that is as young as their last build, so files are dated by a clock of long ago. */
  #clock = Date.UTC(2020, 0, 1, 0, 0, 0, 123);

  constructor(tool, name) {
    super({}, name);
    this.tool = tool;
    /** What builds it. A test may set another. */
    this.command = [`node_modules/.bin/${tool}`, "-c", CONFIG];
  }

  write(file, content) {
    if (file.startsWith("node_modules/")) fs.rmSync(this.path(file), { force: true });
    super.write(file, content);
    this.touch(file);
  }

  touch(...files) {
    const time = new Date((this.#clock += 10_000));
    for (const file of files) fs.utimesSync(this.path(file), time, time);
  }

  /** Writes several files; `null` removes one. */
  edit(files) {
    for (const [file, content] of Object.entries(files)) {
      if (content === null) fs.rmSync(this.path(file), { recursive: true });
      else this.write(file, content);
    }
  }

  editJson(file, change) {
    const value = JSON.parse(this.read(file));
    change(value);
    this.write(file, value);
  }

  bump(name, version = "9.9.9") {
    this.editJson(`node_modules/${name}/package.json`, (manifest) => (manifest.version = version));
  }

  /** Writes the config anew, with code that changes `config`. */
  configure(more = "") {
    this.write(CONFIG, configFor(this.tool, more));
  }

  /** Renames the project's folder. */
  move(name = "moved") {
    const root = path.join(path.dirname(this.root), name);
    fs.renameSync(this.root, root);
    this.root = root;
  }

  culprit(args, env = {}) {
    return run(process.execPath, [CULPRIT, ...args], { cwd: this.root, env: { ...this.env, ...env } });
  }

  /** Gives `{ status, stdout, stderr, record }`, whatever came of it. */
  async tryObserve(env = {}) {
    const result = await this.culprit(["run", "--json", "--", ...this.command], env);
    return { ...result, record: result.stdout.trim() ? JSON.parse(result.stdout) : undefined };
  }

  /** Gives the record of a build that must pass, with no unknown cause, and agree with the independent count. */
  async observe(env = {}) {
    const { status, stderr, record } = await this.tryObserve(env);
    expect(status, stderr).toBe(0);
    expect(stderr).not.toMatch(/observer failed|could not be recorded/);
    expect(record?.tool, stderr).toBe(this.tool);
    expect(record.causes.filter(({ kind }) => kind === "unknown")).toEqual([]);
    // Context modules, which go by their folder, and data URLs are no part of the count.
    const isFolder = (file) => fs.statSync(this.path(file), { throwIfNoEntry: false })?.isDirectory();
    expect(record.modules.rebuilt.filter((file) => !isFolder(file) && !file.startsWith("data:"))).toEqual(
      this.counted(),
    );
    return record;
  }

  /** Observes a command that keeps running. `next()` gives its next record. */
  watch(command = [...this.command, "--watch"], env = {}) {
    const child = spawn(process.execPath, [CULPRIT, "run", "--json", "--", ...command], {
      cwd: this.root,
      env: { ...process.env, NODE_ENV: undefined, ...this.env, ...env },
      stdio: ["ignore", "ignore", "pipe"],
      detached: true,
    });
    const { add, next } = new Arrivals();
    let said = "";
    child.stderr.on("data", (text) => (said += text));
    let seen = this.#recordIds().length;
    const poll = setInterval(() => {
      const ids = this.#recordIds();
      for (const id of ids.slice(seen)) add(this.detailed({ id }));
      seen = ids.length;
    }, 50);
    const closed = new Promise((resolve) => child.once("close", resolve));
    void closed.then(() => add(new Error(`The watcher ended:\n${said}`)));
    onTestFinished(async () => {
      clearInterval(poll);
      if (child.exitCode === null && child.signalCode === null) process.kill(-Number(child.pid), "SIGKILL");
      await closed;
    });
    return { next, child, said: () => said };
  }

  #recordIds() {
    const folder = this.path(".culprit/history/builds");
    const names = fs.existsSync(folder) ? fs.readdirSync(folder).filter((name) => /^\d+\.json$/.test(name)) : [];
    return names.map((name) => parseInt(name)).sort((a, b) => a - b);
  }

  /** Builds without Culprit. It must pass. */
  async unobserved(env = {}) {
    const [program, ...args] = this.command;
    const result = await run(program, args, { cwd: this.root, env: { ...this.env, ...env } });
    expect(result.status, result.stdout + result.stderr).toBe(0);
    return result;
  }

  /** The files that the last build compiled, by a plugin that shares nothing with the observer. */
  counted() {
    return JSON.parse(this.read("../count.jsonl").trim().split("\n").at(-1));
  }

  /** The bytes of each output, as text. */
  outputs(folder = "dist") {
    const files = fs.readdirSync(this.path(folder), { recursive: true, encoding: "utf8" }).sort();
    return Object.fromEntries(
      files
        .filter((file) => fs.statSync(this.path(`${folder}/${file}`)).isFile())
        .map((file) => [file, fs.readFileSync(this.path(`${folder}/${file}`), "latin1")]),
    );
  }

  /** What an unobserved build with no cache writes. It leaves the cache and `dist` alone. */
  async coldOutputs(env = {}) {
    await this.unobserved({ ...env, COLD: "1" });
    return this.outputs("dist-cold");
  }

  detailed(record) {
    return new History(this.root).readDetailed(record.id);
  }
}
