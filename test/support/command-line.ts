import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { CHECKOUT, WorkspaceFolder } from "./workspace-folder.ts";

/** Runs a program to its end, whatever its exit status. */
export function run(program, args, { cwd = CHECKOUT, env = {} } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, NODE_ENV: undefined, ...env }, maxBuffer: 1e8 };
    execFile(program, args, options, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** A folder outside the checkout, removed after the test, with the built `culprit` to run in it. */
export function folderWith(files = {}) {
  const folder = new WorkspaceFolder(files);
  const { root } = folder;
  const write = (more) => Object.entries(more).forEach(([name, content]) => folder.write(name, content));
  const culprit = (args, env = {}) =>
    run(process.execPath, [path.join(CHECKOUT, "dist/cli.js"), ...args], { cwd: root, env });
  const json = async (...args) => JSON.parse((await culprit([...args, "--json"])).stdout);
  return { root, write, culprit, json, has: (name) => fs.existsSync(path.join(root, name)) };
}
