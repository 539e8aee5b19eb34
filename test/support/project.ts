import fs from "node:fs";
import path from "node:path";
import { build } from "@culprit/engine";
import { History } from "@culprit/engine/history";
import { expect } from "vitest";
import { run } from "./command-line.ts";
import { CHECKOUT, WorkspaceFolder } from "./workspace-folder.ts";

/** A project that the engine builds in this process. Builds see only `env`, never the test's own environment. */
export class Project extends WorkspaceFolder {
  env = {};

  constructor(files = {}, name = "app") {
    super({ "package.json": { name: "app", version: "1.0.0" }, ...files }, name);
  }

  /** Writes several files; `null` removes one. */
  edit(files) {
    for (const [file, content] of Object.entries(files)) {
      if (content === null) fs.rmSync(this.path(file), { recursive: true });
      else this.write(file, content);
    }
  }

  link(file, target) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.rmSync(this.path(file), { force: true });
    fs.symlinkSync(path.relative(path.dirname(this.path(file)), path.resolve(this.root, target)), this.path(file));
  }

  /** Links packages of the checkout into the project's node_modules. */
  uses(...names) {
    for (const name of names) this.link(`node_modules/${name}`, path.join(CHECKOUT, "node_modules", name));
    return this;
  }

  tryBuild(settings = {}) {
    return build({ root: this.root, env: this.env, ...settings });
  }

  /** Must pass, with a known cause for every module that it rebuilt. */
  async build(settings = {}) {
    const record = await this.tryBuild(settings);
    expect(record.errors).toBeUndefined();
    const explained = new Set(record.causes.flatMap((cause) => (cause.kind === "unknown" ? [] : cause.modules)));
    expect(record.modules.rebuilt.filter((module) => !explained.has(module))).toEqual([]);
    return record;
  }

  /** Edits and builds. The output must be that of a build with no cache. */
  async rebuild(files = {}, settings = {}) {
    this.edit(files);
    const warm = await this.build(settings);
    const cold = await this.build({ ...settings, cache: false, outDir: "dist-cold" });
    expect(this.outputs(warm)).toEqual(this.outputs(cold));
    return warm;
  }

  /** The text of each output, by its name without the hash. */
  outputs(record) {
    const present = record.outputs.filter((output) => output.change !== "removed");
    return Object.fromEntries(present.map((output) => [output.name, this.read(output.file)]));
  }

  /** What the first entry script prints under Node. */
  async printed(record) {
    const entry = record.outputs.find(
      (output) => output.entry && output.change !== "removed" && output.file.endsWith(".js"),
    );
    this.write(path.join(path.dirname(entry.file), "package.json"), { type: "module" });
    const { status, stdout, stderr } = await run(process.execPath, [this.path(entry.file)]);
    expect(status, stderr).toBe(0);
    return stdout.trim();
  }

  detailed(record) {
    return new History(this.root).readDetailed(record.id);
  }
}
