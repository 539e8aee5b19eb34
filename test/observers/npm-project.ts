import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { History } from "@culprit/engine/history";
import { describeSubject } from "@culprit/engine/model";
import { observe } from "@culprit/observers";
import { run } from "../support/command-line.ts";
import { scratchFolder, WorkspaceFolder } from "../support/workspace-folder.ts";

/** A project whose packages npm really installs, from tarballs in its own folder. */
export class NpmProject extends WorkspaceFolder {
  constructor(tools, files, env = {}) {
    super(files, "my app");
    this.env = {
      HOME: scratchFolder(),
      PATH: `${path.join(tools, "node_modules/.bin")}${path.delimiter}${process.env.PATH}`,
      NO_COLOR: "1",
      npm_config_update_notifier: "false",
      npm_config_offline: "true",
      ...env,
    };
  }

  /** Gives what to install it by. */
  pack(name, version, files = {}, manifest = {}) {
    const folder = new WorkspaceFolder({ "package.json": { name, version, ...manifest }, ...files }, "package");
    const tarball = this.path(`vendor/${name}-${version}.tgz`);
    fs.mkdirSync(path.dirname(tarball), { recursive: true });
    execFileSync("tar", ["-czf", tarball, "package"], { cwd: path.dirname(folder.root) });
    return tarball;
  }

  edit(file, change) {
    const value = JSON.parse(this.read(file));
    change(value);
    this.write(file, value);
  }

  remove(file) {
    fs.rmSync(this.path(file), { recursive: true });
  }

  async unobserved(program, ...args) {
    const result = await run(program, args, { cwd: this.root, env: this.env });
    if (result.status !== 0) throw new Error(`${program} failed:\n${result.stdout}${result.stderr}`);
    return result.stdout;
  }

  install(...args) {
    return this.unobserved("npm", "install", "--no-audit", "--no-fund", ...args);
  }

  observed(...command) {
    return this.observedWith({}, command);
  }

  /** `records` fills while the command runs, until `signal` stops it. */
  async observedWith({ records = [], signal }, command) {
    const log = path.join(this.env.HOME, "log");
    const output = fs.openSync(log, "w");
    const remarks = [];
    const { status } = await observe({
      root: this.root,
      command,
      signal,
      env: this.env,
      stdio: ["ignore", output, output],
      onRecord: (record) => records.push(new History(this.root).readDetailed(record.id)),
      onRemark: (text) => remarks.push(text),
    }).finally(() => fs.closeSync(output));
    return { status, records, record: records.at(-1), remarks, log: fs.readFileSync(log, "utf8") };
  }
}

/** `package tick: 1.0.0 → 1.1.0, needed, 2`, the last being how many modules it redid. */
export function causesIn({ causes }) {
  const text = (value) =>
    typeof value === "string" ? value.replace(/^\[hidden \w+\]$/, "hidden") : JSON.stringify(value);
  return causes
    .map((cause) => {
      const values = [cause.before, cause.after].filter((value) => value !== undefined).map(text);
      const change = values.length === 2 ? values.join(" → ") : [cause.change, ...values].join(" ");
      return `${describeSubject(cause)}${change && `: ${change}`}, ${cause.verdict}, ${cause.modules.length}`;
    })
    .sort();
}
