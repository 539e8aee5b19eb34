import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import readline from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { folderWith, run } from "../support/command-line.ts";
import { Arrivals } from "../support/watching.ts";
import { CHECKOUT, scratchFolder } from "../support/workspace-folder.ts";

const CLI = path.join(CHECKOUT, "dist/cli.js");
const NO_TOOL = /^The command ran no build that Culprit can observe\.[^\n]*\n$/;
const IS_PRELOADED = 'Object.keys(require.cache).some((file) => file.endsWith("preload.cjs"))';

/** In a process group of its own, as a shell starts a job. */
function started(root, program, args, env = {}) {
  const child = spawn(program, args, { cwd: root, detached: true, env: { ...process.env, ...env } });
  const lines = new Arrivals();
  readline.createInterface({ input: child.stdout }).on("line", lines.add);
  onTestFinished(() => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-Number(child.pid), "SIGKILL");
  });
  return { child, nextLine: lines.next, ended: once(child, "exit") };
}

const running = (root, script, env?) => started(root, process.execPath, [CLI, "run", "--", "node", "-e", script], env);

test("a command that runs no known tool keeps its output, arguments and status, and gets one line", async () => {
  const { culprit, has } = folderWith({ "a b.js": "console.log(process.argv.slice(2)); process.exitCode = 7;" });
  const args = ["node", "a b.js", "--json", "$HOME; *", "--"];
  const printed = "[ '--json', '$HOME; *', '--' ]\n";
  expect(await culprit(["run", "--", ...args])).toEqual({
    status: 7,
    stdout: printed,
    stderr: expect.stringMatching(NO_TOOL),
  });
  const { status, stdout, stderr } = await culprit(["run", "--json", "--", ...args]);
  expect({ status, stdout }).toEqual({ status: 7, stdout: "null\n" });
  expect(stderr).toContain(printed);
  expect(has(".culprit")).toBe(false);
});

test.each(["SIGTERM", "SIGKILL", "SIGPIPE"])("a command that %s ends has Culprit end the same way", async (signal) => {
  expect((await folderWith().culprit(["run", "--", "sh", "-c", `kill -${signal.slice(3)} $$`])).status).toBe(signal);
});

test("the command reads Culprit's stdin", async () => {
  const { child, nextLine, ended } = running(folderWith().root, "process.stdin.pipe(process.stdout)");
  child.stdin.end("typed\n");
  expect(await nextLine()).toBe("typed");
  expect(await ended).toEqual([0, null]);
});

test("on a terminal the command has the terminal, its colours, and one signal for one Ctrl-C", async () => {
  const { root } = folderWith({
    "build.js": `let count = 0;
      process.on("SIGINT", () => { count++; process.kill(process.ppid, "SIGTERM"); });
      process.on("SIGTERM", () => { console.log("interrupted", count); process.exit(5); });
      console.log([process.stdin.isTTY, process.stdout.hasColors(), process.stderr.isTTY].join());
      setInterval(() => {}, 1000);`,
  });
  const line = `exec "${process.execPath}" "${CLI}" run -- node build.js`;
  const env = { TERM: "xterm-256color", CI: undefined, NO_COLOR: undefined, FORCE_COLOR: undefined, SHELL: "/bin/sh" };
  const { child, nextLine, ended } = started(root, "script", ["-qec", line, "/dev/null"], env);
  expect(await nextLine()).toBe("true,true,true");
  child.stdin.write("\x03");
  expect(await nextLine()).toMatch(/interrupted \S*1\S*$/);
  expect(await ended).toEqual([5, null]);
});

test("a signal reaches the command once, whether it is sent to the group or to Culprit alone", async () => {
  const { child, nextLine, ended } = running(
    folderWith().root,
    `for (const name of ["SIGINT", "SIGHUP"]) process.on(name, () => console.log(name));
    console.log("ready");
    setInterval(() => {}, 1000);`,
  );
  expect(await nextLine()).toBe("ready");
  for (const target of [-Number(child.pid), child.pid, -Number(child.pid)]) {
    process.kill(target, "SIGINT");
    expect(await nextLine()).toBe("SIGINT");
    // Passed on behind it, so a second SIGINT would come first.
    child.kill("SIGHUP");
    expect(await nextLine()).toBe("SIGHUP");
  }
  // Both wait while Culprit is stopped, and then it is told of the later one first.
  child.kill("SIGSTOP");
  process.kill(-Number(child.pid), "SIGINT");
  expect(await nextLine()).toBe("SIGINT");
  child.kill("SIGHUP");
  child.kill("SIGCONT");
  expect(await nextLine()).toBe("SIGHUP");
  child.kill("SIGHUP");
  expect(await nextLine()).toBe("SIGHUP");
  child.kill("SIGTERM");
  expect(await ended).toEqual([null, "SIGTERM"]);
});

test("the environment gains only the preload, and the user's NODE_OPTIONS hold, with spaces in every path", async () => {
  const { root, culprit } = folderWith({
    "my hook.js": "globalThis.hooked = true;",
    "my temp/.keep": "",
    "print.js": `console.log(JSON.stringify({ env: structuredClone(process.env), hooked, preloaded: ${IS_PRELOADED} }));`,
  });
  const installed = path.join(scratchFolder(), 'a "quoted" place');
  fs.cpSync(path.join(CHECKOUT, "dist"), path.join(installed, "dist"), { recursive: true });
  fs.cpSync(path.join(CHECKOUT, "package.json"), path.join(installed, "package.json"));
  fs.symlinkSync(path.join(CHECKOUT, "node_modules"), path.join(installed, "node_modules"));
  const env = { NODE_OPTIONS: `--require "${root}/my hook.js"`, TMPDIR: path.join(root, "my temp") };
  const printed = async (...args) => JSON.parse((await run("node", args, { cwd: root, env })).stdout);
  const plain = await printed("print.js");
  expect(await printed(path.join(installed, "dist/cli.js"), "run", "--", "node", "print.js")).toEqual({
    env: { ...plain.env, NODE_OPTIONS: expect.stringContaining(` ${env.NODE_OPTIONS}`) },
    hooked: true,
    preloaded: true,
  });
  expect(fs.readdirSync(env.TMPDIR)).toEqual([".keep"]);
  expect((await culprit(["run"])).status).toBe(2);
});

test("a process that outlives the command can still start Node", async () => {
  const { root, culprit } = folderWith({ "later.js": `console.log("started", ${IS_PRELOADED});` });
  await run("mkfifo", ["go", "result"], { cwd: root });
  const daemon = "(read _ <go; node later.js >result 2>&1) >/dev/null 2>&1 &";
  expect((await culprit(["run", "--", "sh", "-c", daemon])).status).toBe(0);
  await fs.promises.writeFile(path.join(root, "go"), "\n");
  expect(await fs.promises.readFile(path.join(root, "result"), "utf8")).toBe("started false\n");
});

test("worker threads run, with the preload", async () => {
  const { culprit } = folderWith({
    "main.js": `const { Worker, isMainThread } = require("node:worker_threads");
      if (isMainThread) new Worker(__filename).on("exit", () => new Worker(__filename, { env: {} }));
      else console.log("worker", ${IS_PRELOADED});`,
  });
  expect(await culprit(["run", "--", "node", "main.js"])).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^worker true\nworker \w+\n$/),
    stderr: expect.stringMatching(NO_TOOL),
  });
});

test("a program is found in node_modules/.bin, and one that cannot run is named", async () => {
  const { root, culprit, json } = folderWith({ "node_modules/.bin/mine": "#!/bin/sh\necho mine\n", "notes.txt": "" });
  fs.chmodSync(path.join(root, "node_modules/.bin/mine"), 0o755);
  expect(await culprit(["run", "--", "mine"])).toMatchObject({ status: 0, stdout: "mine\n" });
  expect(await culprit(["run", "--", "theirs"])).toEqual({
    status: 2,
    stdout: "",
    stderr: 'error: There is no program "theirs" on PATH or in node_modules/.bin. Is it installed?\n',
  });
  expect((await culprit(["run", "--", "npm run build"])).stderr).toContain("without quotes");
  expect((await json("run", "./notes.txt")).errors).toEqual([
    { message: '"./notes.txt" is not a program that you may run.' },
  ]);
});

test("a script that sets its own NODE_OPTIONS is named, and the plugin is offered", async () => {
  const scripts = { build: "npm run -s pack:app", "pack:app": "NODE_OPTIONS=--no-warnings node -e 0" };
  const { status, stderr } = await folderWith({ "package.json": { scripts } }).culprit(["run", "npm", "run", "build"]);
  expect(status).toBe(0);
  expect(stderr).toMatch(/the script "pack:app" of package\.json sets NODE_OPTIONS.*culprit\/webpack/);
});
