import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { run } from "../support/command-line.ts";
import { Project } from "../support/project.ts";
import { installedTools } from "../support/tools.ts";
import { CHECKOUT, scratchFolder } from "../support/workspace-folder.ts";

export const WEBPACK_APP = {
  "package.json": { name: "app", browserslist: "chrome 120", scripts: { build: "webpack" } },
  "webpack.config.js": 'module.exports = { mode: "development", cache: { type: "filesystem" } };',
};

/** The project of someone who has installed Culprit, and types what a page says. */
export class ReadersProject extends Project {
  constructor(files = {}) {
    super({ "src/index.js": "console.log('first');\n", ...files });
    this.link("node_modules/culprit", CHECKOUT);
    const program = "node_modules/.bin/culprit";
    this.write(program, `#!/bin/sh\nexec "${process.execPath}" "${path.join(CHECKOUT, "dist/cli.js")}" "$@"\n`);
    fs.chmodSync(this.path(program), 0o755);
    this.env = {
      PATH: `${this.path("node_modules/.bin")}${path.delimiter}${process.env.PATH}`,
      HOME: scratchFolder(),
      CI: undefined,
      CULPRIT_REMOTE_CACHE: undefined,
      npm_config_offline: "true",
      npm_config_update_notifier: "false",
    };
  }

  /** Links a set of `test/tools` into node_modules. */
  async install(tools) {
    const installed = path.join(await installedTools(tools), "node_modules");
    for (const folder of ["", ".bin"]) {
      for (const name of fs.readdirSync(path.join(installed, folder)).filter((each) => !each.startsWith(".")))
        this.link(path.join("node_modules", folder, name), path.join(installed, folder, name));
    }
    return this;
  }

  /** Runs lines in a shell, and gives all that they printed. */
  async type(lines, { status = 0, env = {} } = {}) {
    const result = await run("sh", ["-ec", lines], { cwd: this.root, env: { ...this.env, ...env } });
    const printed = result.stdout + result.stderr;
    expect(result.status, `${lines}\n${printed}`).toBe(status);
    return printed;
  }
}

/** Every line of a page's sample is in the real output, but for times, hashes, gzipped sizes and alignment. */
export function expectSample(printed, sample) {
  const steady = (text) =>
    text
      .replaceAll(/<?[\d.,]+ m?s\b/g, "TIME")
      .replaceAll(/-[A-Z\d]{8}\./g, "-HASH.")
      .replaceAll(/[\d.]+ k?B gzipped/g, "SIZE gzipped")
      .split("\n")
      .map((line) => line.replaceAll(/ +/g, " ").trim())
      .filter(Boolean);
  const lines = steady(printed);
  expect(
    steady(sample).filter((line) => !lines.includes(line)),
    printed,
  ).toEqual([]);
}
