// The API suite's tests of watching, the cache's commands, tasks, exported records and crashes.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import * as vscode from "vscode";

const pathOf = (name) => path.join(vscode.workspace.workspaceFolders[0].uri.fsPath, name);
const run = (command, ...args) => vscode.commands.executeCommand(`culprit.${command}`, ...args);
const panelTitles = () => vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs).map(({ label }) => label);

function lastRecord() {
  const folder = pathOf(".culprit/history/builds");
  const ids = fs.readdirSync(folder).flatMap((name) => /^(\d+)\.json$/.exec(name)?.[1] ?? []);
  return JSON.parse(fs.readFileSync(path.join(folder, `${Math.max(...ids.map(Number))}.json`), "utf8")).record;
}

async function eventually(holds) {
  while (!holds()) await delay(50);
}

/** The suite shares its process with the extension, so the server is a child of ours. */
const server = () =>
  process._getActiveHandles().find((child) => child.spawnargs?.some((word) => /dist.server\.js$/.test(word)));

async function taskNamed(name) {
  return (await vscode.tasks.fetchTasks({ type: "culprit" })).find((task) => task.name === name);
}

/** Gives the task's exit status. */
async function runTask(task) {
  if (process.env.CULPRIT_NO_TERMINAL) {
    const { process: program, args, options } = task.execution;
    const ended = promisify(execFile)(program, args, { cwd: options.cwd, env: { ...process.env, ...options.env } });
    return ended.then(
      () => 0,
      ({ code }) => code,
    );
  }
  const ended = new Promise((resolve) => vscode.tasks.onDidEndTaskProcess(({ exitCode }) => resolve(exitCode)));
  await vscode.tasks.executeTask(task);
  return ended;
}

export const commandTests = {
  async "Verify passes, and after Clean the cache is the cause"() {
    assert.equal((await run("verify")).result.status, "ok");
    await run("clean");
    await run("build");
    assert.equal(lastRecord().causes[0].kind, "cache");
  },

  async "the settings reach a build and a task"() {
    const settings = vscode.workspace.getConfiguration("culprit");
    await settings.update("outDir", "site one");
    await run("build");
    assert.notDeepEqual(fs.readdirSync(pathOf("site one")), []);

    await settings.update("outDir", "site two");
    const task = await taskNamed("build");
    assert.deepEqual(task.problemMatchers, ["$culprit"]);
    assert.equal(await runTask(task), 0);
    assert.notDeepEqual(fs.readdirSync(pathOf("site two")), []);
    await settings.update("outDir", undefined);
  },

  async "watching builds each change, outlives a crash of the server, and stops"() {
    assert.equal(await run("watch"), true);
    await eventually(() => lastRecord().mode === "development");
    const crashed = server();
    crashed.kill("SIGKILL");
    await eventually(() => server() && server() !== crashed);
    fs.appendFileSync(pathOf("src/first.ts"), "console.log('saved');\n");
    await eventually(() => lastRecord().causes.some(({ file }) => file === "src/first.ts"));
    assert.equal(await run("watch"), false);
    assert.equal((await run("build")).build.status, "ok");
  },

  async "an exported record opens in a panel, and another file does not"() {
    const { process: program, args, options } = (await taskNamed("build")).execution;
    await promisify(execFile)(program, [args[0], "export", "--out", "sent.json"], {
      cwd: options.cwd,
      env: { ...process.env, ...options.env },
    });
    await run("openRecord", vscode.Uri.file(pathOf("package.json")));
    await run("openRecord", vscode.Uri.file(pathOf("sent.json")));
    await eventually(() => panelTitles().includes("Culprit: sent.json"));
    assert.ok(!panelTitles().includes("Culprit: package.json"));
  },
};
