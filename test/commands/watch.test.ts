import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { setImmediate } from "node:timers/promises";
import { clean } from "@culprit/engine";
import { expect, onTestFinished, test } from "vitest";
import { exporting, printing, slotPlugin } from "../scenarios/parts.mjs";
import { folderWith, run } from "../support/command-line.ts";
import { Project } from "../support/project.ts";
import { Arrivals, watching } from "../support/watching.ts";
import { CHECKOUT, scratchFolder } from "../support/workspace-folder.ts";

const CLI = path.join(CHECKOUT, "dist/cli.js");
const app = { "src/index.js": printing("./a.js", "./b.js"), "src/a.js": exporting("a1"), "src/b.js": exporting("b1") };

async function watched(files = app, settings = {}) {
  const project = files instanceof Project ? files : new Project(files);
  const watcher = await watching({ root: project.root, env: {}, ...settings });
  const first = await watcher.next();
  /** Edits once the watcher is idle, so that only an event can tell it. Gives the next record. */
  const after = async (edit) => {
    await idle();
    if (typeof edit === "function") await edit();
    else project.edit(edit);
    return watcher.next();
  };
  return { project, watcher, first, after };
}

/** Starting a process takes many turns of the event loop. Were the watcher still busy, a test would only prove less. */
async function idle() {
  await once(spawn(process.execPath, ["-e", "0"]), "exit");
  await setImmediate();
}

test("one save gives one build, and its own output and unread files give none", async () => {
  const { project, first, after } = await watched();
  expect(first).toMatchObject({ id: 1, mode: "development", status: "ok" });
  expect(await after({ "src/a.js": exporting("a2") })).toMatchObject({ id: 2, modules: { rebuilt: ["src/a.js"] } });
  await idle();
  project.edit({ "notes.txt": "unread", "src/unused.js": "0", "node_modules/x/index.js": "0", "dist/mine.txt": "" });
  const record = await after(() => {
    project.write("src/.b.swap", exporting("b2"));
    fs.renameSync(project.path("src/.b.swap"), project.path("src/b.js"));
  });
  expect(record).toMatchObject({ id: 3, modules: { rebuilt: ["src/b.js"] } });
  expect(await project.printed(record)).toBe("a2 b2");
});

test("an edit that gives no event is found after the next one that does", async () => {
  const project = new Project(app);
  // A write through another name of the file is told only to those who watch that name's folder.
  const elsewhere = path.join(scratchFolder(), "b.js");
  fs.linkSync(project.path("src/b.js"), elsewhere);
  const { watcher, after } = await watched(project);
  let record = await after(() => {
    fs.writeFileSync(elsewhere, exporting("b2"));
    project.write("src/a.js", exporting("a2"));
  });
  if (!record.modules.rebuilt.includes("src/b.js")) record = await watcher.next();
  expect(await project.printed(record)).toBe("a2 b2");
});

test("a branch switch gives one build, however long git takes", async () => {
  const names = Array.from({ length: 6 }, (_, index) => `m${index}.js`);
  const modules = (value) => Object.fromEntries(names.map((name) => [`src/${name}`, exporting(value)]));
  const project = new Project({ "src/index.js": printing(...names.map((name) => `./${name}`)), ...modules("one") });
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  const git = (...args) => execFileSync("git", [...identity, ...args], { cwd: project.root, stdio: "pipe" });
  git("init", "-b", "one");
  git("add", ".");
  git("commit", "-m", "one");
  git("checkout", "-b", "two");
  project.edit(modules("two"));
  git("commit", "-am", "two");
  // Git starts a process for each file, so it pauses between them.
  project.write(".git/info/attributes", "*.js filter=slow\n");
  git("config", "filter.slow.smudge", `"${process.execPath}" -e "process.stdin.pipe(process.stdout)"`);
  const { after } = await watched(project);
  const record = await after(() => once(spawn("git", ["checkout", "one"], { cwd: project.root }), "exit"));
  expect(record).toMatchObject({ id: 2, status: "ok" });
  expect(record.modules.rebuilt).toHaveLength(names.length);
  expect((await after({ "src/m0.js": exporting("three") })).modules.rebuilt).toEqual(["src/m0.js"]);
});

test("an edit during a build is not lost", async () => {
  const project = new Project(app);
  const edits = ["a2", "a3"];
  const onProgress = ({ phase }) => {
    if (phase === "link" && edits.length > 0) project.write("src/a.js", exporting(edits.shift()));
  };
  const { watcher } = await watched(project, { onProgress });
  await watcher.next();
  expect(await project.printed(await watcher.next())).toBe("a3 b1");
});

test("after a failure it waits for the missing file, in folders that are yet to be made", async () => {
  const { project, first, after } = await watched({ "src/index.js": printing("./x/y/z.js", "dep") });
  expect(first.errors).toHaveLength(2);
  expect((await after({ "src/x/y/z.js": exporting("z1") })).errors).toHaveLength(1);
  expect((await after({ "../node_modules/dep/index.js": exporting("far") })).status).toBe("ok");
  expect(await project.printed(await after({ "src/x/y/z.js": exporting("z2") }))).toBe("z2 far");
  expect(await project.printed(await after({ "node_modules/dep/index.js": exporting("near") }))).toBe("z2 near");
  await after(() => {
    project.edit({ node_modules: null });
    project.write("node_modules/dep/index.js", exporting("again"));
  });
  expect(await project.printed(await after({ "node_modules/dep/index.js": exporting("last") }))).toBe("z2 last");
});

test("it sees a linked package, a linked config and a new config above the project", async () => {
  const project = new Project({
    "src/index.js": `${printing("lib")}console.log(NAME, globalThis.a?.b);`,
    "../lib/index.js": exporting("one"),
    "../common/options.json": { define: { NAME: "1" } },
  });
  project.link("node_modules/lib", "../lib");
  project.link("culprit.config.json", "../common/options.json");
  const { after } = await watched(project);
  expect((await after({ "../lib/index.js": exporting("two") })).causes).toMatchObject([{ file: "../lib/index.js" }]);
  expect((await after({ "../common/options.json": { define: { NAME: "2" } } })).causes).toMatchObject([
    { kind: "option", path: ["define", "NAME"] },
  ]);
  expect((await after({ "../.browserslistrc": "chrome 70" })).causes).toMatchObject([{ file: "../.browserslistrc" }]);
});

test("it sees files join a glob, inside and outside the project", async () => {
  const { after } = await watched({
    "src/index.js": 'console.log(import.meta.glob(["./pages/**/*.js", "../../far/**/*.js"], { eager: true }));',
  });
  for (const file of ["src/pages/a/b/one.js", "src/pages/a/b/two.js", "../far/a/one.js", "../far/a/two.js"]) {
    expect((await after({ [file]: exporting(file) })).causes).toMatchObject([{ kind: "glob", file }]);
  }
});

test("a glob that matches the output does not keep it building", async () => {
  const { after } = await watched({ "src/index.js": 'console.log(import.meta.glob("../dist/*.js"));' });
  await idle();
  expect(await after({ ".env": "A=1" })).toMatchObject({ id: 2, ignored: [{ file: ".env" }] });
});

test("it wakes for a cleared cache, and for a file that no longer blocks the output", async () => {
  const { project, first, after } = await watched({ "index.html": "<p>ours</p>", "dist/index.html": "theirs" });
  expect(first.status).toBe("failed");
  expect((await after({ "dist/index.html": null })).status).toBe("ok");
  expect((await after(() => clean({ root: project.root }))).causes).toMatchObject([{ kind: "cache", name: "cleared" }]);
});

const withPlugin = (expression, prelude) => ({
  ...app,
  "src/a.js": "export default SLOT;",
  "slot.mjs": slotPlugin(expression, prelude),
  "culprit.config.json": { plugins: [{ use: "./slot.mjs", include: "src/a.js" }] },
});

test("it wakes for a plugin's invalidated tag, and for its expiry", async () => {
  const { project, after } = await watched(withPlugin('build.tag("remote")'));
  const invalidate = () => run(process.execPath, [CLI, "invalidate", "--tag", "remote"], { cwd: project.root });
  expect((await after(invalidate)).causes).toMatchObject([{ kind: "tag", name: "remote" }]);
  const { watcher } = await watched(withPlugin("build.expireAfter(100)"));
  expect((await watcher.next()).causes).toMatchObject([{ kind: "expiry" }]);
});

test.each([
  ["is uncacheable", 'build.uncacheable("It asks a server.")', {}],
  ["throws", "null.x", {}],
  ["lists the project", 'fs.readdirSync(new URL(".", import.meta.url)).length', {}],
  ["sets a tag with the cache off", 'build.tag("remote")', { cache: false }],
])("a plugin that %s does not keep it building", async (_, expression, settings) => {
  const { watcher, after } = await watched(withPlugin(expression, 'import fs from "node:fs";'), settings);
  await idle();
  await idle();
  expect(watcher.unclaimed).toEqual([]);
  expect((await after({ "src/b.js": exporting("b2") })).modules.rebuilt).toContain("src/b.js");
});

test("it sees what a plugin imports, reads and lists", async () => {
  const prelude = 'import fs from "node:fs"; import word from "../word.mjs";';
  const listing = 'fs.readdirSync(new URL("../[id]", import.meta.url))';
  const { project, after } = await watched({
    ...withPlugin(`[word, await build.readFile("../note.txt"), ${listing}]`, prelude),
    "../word.mjs": exporting("w1"),
    "../note.txt": "n1",
    "../[id]/x": "",
  });
  expect(await project.printed(await after({ "../word.mjs": exporting("w2") }))).toBe("w2,n1,x b1");
  expect(await project.printed(await after({ "../note.txt": "n2" }))).toBe("w2,n2,x b1");
  expect(await project.printed(await after({ "../[id]/y": "" }))).toBe("w2,n2,x,y b1");
});

test("it reports a project folder that has gone, and follows the one that takes its place", async () => {
  const { project, after } = await watched();
  await expect(after(() => fs.renameSync(project.root, `${project.root}.old`))).rejects.toThrow("There is no folder");
  expect((await after(app)).status).toBe("ok");
  expect(await project.printed(await after({ "src/a.js": exporting("a2") }))).toBe("a2 b1");
});

test("it works with the cache off", async () => {
  const { project, after } = await watched(app, { cache: false });
  expect(await project.printed(await after({ "src/a.js": exporting("a2") }))).toBe("a2 b1");
});

test("culprit watch --json prints a record a line, and Ctrl-C ends it cleanly", async () => {
  const { root, write } = folderWith(app);
  const args = [CLI, "watch", "--json", "--serve", "--port", "0"];
  const child = spawn(process.execPath, args, { cwd: root });
  onTestFinished(() => void child.kill("SIGKILL"));
  const [lines, notices] = [new Arrivals(), new Arrivals()];
  createInterface(child.stdout).on("line", lines.add);
  createInterface(child.stderr).on("line", notices.add);
  expect(await notices.next()).toMatch(/^Serving http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(JSON.parse(await lines.next())).toMatchObject({ id: 1, mode: "development" });
  write({ "src/a.js": "export default (" });
  expect(JSON.parse(await lines.next())).toMatchObject({ id: 2, status: "failed" });
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([0, null]);
  expect(lines.unclaimed).toEqual([]);
});

test("a wrong or taken port is a usage error", async () => {
  const { watcher } = await watched(app, { serve: { port: 0 } });
  const { culprit } = folderWith(app);
  for (const args of [
    ["--port", "1"],
    ["--serve", "--port", "x"],
    ["--serve", "--port", new URL(watcher.url).port],
  ]) {
    expect(await culprit(["watch", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining("--port") });
  }
});
