import { execFile } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";

export const checkout = path.resolve(import.meta.dirname, "../..");

/** Runs a program to its end, whatever its exit status. */
export function run(program, args, { cwd = checkout, env = {} } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, NODE_ENV: undefined, ...env }, maxBuffer: 1e8 };
    execFile(program, args, options, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** A folder outside the checkout, removed after the test, with the built `culprit` to run in it. */
export function folderWith(files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "culprit-cli-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  const write = (more) => {
    for (const [name, content] of Object.entries(more)) {
      fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
      fs.writeFileSync(path.join(root, name), typeof content === "string" ? content : JSON.stringify(content));
    }
  };
  write(files);
  const culprit = (args, env = {}) =>
    run(process.execPath, [path.join(checkout, "dist/cli.js"), ...args], { cwd: root, env });
  const json = async (...args) => JSON.parse((await culprit([...args, "--json"])).stdout);
  return { root, write, culprit, json, has: (name) => fs.existsSync(path.join(root, name)) };
}
