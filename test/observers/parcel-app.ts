import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { History } from "@culprit/engine/history";
import { describeSubject } from "@culprit/engine/model";
import { expect } from "vitest";
import { run } from "../support/command-line.ts";
import { installedTools } from "../support/tools.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";

/** Parcel's own account of what it transformed, which owes nothing to the probe. */
const REPORTER = `const { Reporter } = require("@parcel/plugin");
module.exports = new Reporter({
  report({ event }) {
    if (event.phase === "transforming") require("fs").appendFileSync(process.env.TRANSFORMED, event.filePath + "\\n");
  },
});`;

const FILES = {
  "package.json": { name: "app", version: "1.0.0", scripts: { build: "parcel build" }, browserslist: "chrome 120" },
  "package-lock.json": {},
  "tsconfig.json": { compilerOptions: { strict: true, useDefineForClassFields: true } },
  ".parcelrc": { extends: "@parcel/config-default", resolvers: ["@parcel/resolver-glob", "..."] },
  ".env": "ONE=one_first\nTWO=two_first\nUNUSED=unused_first\n",
  "reporter.cjs": REPORTER,
  "src/index.html": `<link rel="stylesheet" href="style.css"><script type="module" src="main.ts"></script>`,
  "src/style.css": "body { color: red }",
  "src/main.ts": `import { leaf } from "./leaf";
import { one } from "./one";
import { left } from "./left";
import { Shape } from "./shape";
import { shadow } from "./shadow";
import * as pages from "./pages/*.ts";
import { tiny } from "tiny";
console.log(leaf, one, left, new Shape(), shadow, pages, tiny);`,
  "src/leaf.ts": `export const leaf = "leaf 1";`,
  "src/one.ts": "export const one = process.env.ONE;",
  // Parcel's fault with variables shows when one reader is transformed after the other.
  "src/left.ts": `import "./right"; export const left = process.env.TWO;`,
  "src/right.ts": "console.log(process.env.TWO);",
  "src/shape.ts": "export class Shape { sides = 3; name?: string }",
  "src/shadow/index.ts": `export const shadow = "folder";`,
  "src/pages/home.ts": `export const title = "home";`,
  "node_modules/tiny/package.json": { name: "tiny", version: "1.0.0", main: "index.js" },
  "node_modules/tiny/index.js": "export const tiny = 1;",
};

/** A small app, built by the real Parcel. Tests edit it one after another. */
export class ParcelApp {
  static async create(tools = "parcel") {
    const app = new ParcelApp();
    for (const [file, content] of Object.entries(FILES)) app.write(file, content);
    const installed = path.join(await installedTools(tools), "node_modules");
    for (const name of ["parcel", "@parcel", "@swc"])
      fs.symlinkSync(path.join(installed, name), app.path(`node_modules/${name}`));
    return app;
  }

  scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "culprit-parcel-")));
  root = path.join(this.scratch, "my app");
  env = { PARCEL_WORKERS: "0", TRANSFORMED: path.join(this.scratch, "transformed") };
  flags = [];

  path = (file) => path.join(this.root, file);
  read = (file) => fs.readFileSync(this.path(file), "utf8");
  remove = (file) => fs.rmSync(this.path(file), { recursive: true });
  touch = (file) => fs.utimesSync(this.path(file), new Date(), new Date());
  dispose = () => fs.rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 });
  detailed = (id) => new History(this.root).readDetailed(id);
  editPackage = (keys) => this.write("package.json", { ...JSON.parse(this.read("package.json")), ...keys });

  write(file, content) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), typeof content === "string" ? content : JSON.stringify(content, null, 2));
  }

  replace(file, before, after) {
    expect(this.read(file)).toContain(before);
    this.write(file, this.read(file).replace(before, after));
  }

  command(verb = "build") {
    const flags = ["--no-autoinstall", "--reporter", "./reporter.cjs", verb === "build" ? "--no-optimize" : "--no-hmr"];
    return [process.execPath, "node_modules/parcel/lib/bin.js", verb, "src/index.html", ...flags, ...this.flags];
  }

  /** The files that the reporter has heard of since the last call. */
  takeTransformed() {
    const files = fs.existsSync(this.env.TRANSFORMED) ? fs.readFileSync(this.env.TRANSFORMED, "utf8").split("\n") : [];
    fs.rmSync(this.env.TRANSFORMED, { force: true });
    return [...new Set(files.filter(Boolean).map((file) => path.relative(this.root, file)))].sort();
  }

  async buildUnobserved() {
    const [node, ...args] = this.command();
    expect(await run(node, args, { cwd: this.root, env: this.env })).toMatchObject({ status: 0 });
    return this.takeTransformed();
  }

  culprit(...args) {
    return run(process.execPath, [path.join(CHECKOUT, "dist/cli.js"), ...args], { cwd: this.root, env: this.env });
  }

  /** Gives the record, once it is held to what is true of every build. */
  async build() {
    const { status, stdout, stderr } = await this.culprit("run", "--json", "--", ...this.command());
    const record = JSON.parse(stdout);
    expect(record?.status, stderr).toBe(status === 0 ? "ok" : "failed");
    expect(record.modules.rebuilt).toEqual(this.takeTransformed());
    expect(record.causes.filter(({ kind }) => kind === "unknown")).toEqual([]);
    return record;
  }

  /** The text of each file in a folder. */
  contents(folder = "dist") {
    return Object.fromEntries(fs.readdirSync(this.path(folder)).map((name) => [name, this.read(`${folder}/${name}`)]));
  }

  /** What the observer keeps between builds, as text. */
  states() {
    const names = fs.readdirSync(this.path(".culprit/observed")).filter((name) => name.endsWith(".gz"));
    expect(names).not.toEqual([]);
    return names.map((name) => gunzipSync(fs.readFileSync(this.path(`.culprit/observed/${name}`))).toString());
  }

  /** The script that the page loads. */
  script() {
    const [, name] = /src="[^"]*?([^"/]+\.js)"/.exec(this.read("dist/index.html"));
    return this.read(`dist/${decodeURIComponent(name)}`);
  }
}

/** Each cause as `subject: verdict`. */
export const verdicts = ({ causes }) => causes.map((cause) => `${describeSubject(cause)}: ${cause.verdict}`).sort();
