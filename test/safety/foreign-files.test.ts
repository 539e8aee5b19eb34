import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { clean, verify } from "@culprit/engine";
import { describe, expect, test } from "vitest";
import { run } from "../support/command-line.ts";
import { Project } from "../support/project.ts";
import { watching } from "../support/watching.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";

const page = (script) => `<!doctype html><script type="module" src="./${script}"></script>`;
const SITE = { "index.html": page("src/main.js"), "src/main.js": "f(1);\n", "public/a.txt": "a" };
const SCRIPT = { "src/index.js": "f(1);\n", "public/a.txt": "a", "public/deep/b.txt": "b" };
const REFUSAL = expect.stringContaining("which Culprit did not write");

/** Each file's text and each link's target, by its path in the folder. */
function contentsOf(folder, inside = "") {
  return Object.fromEntries(
    fs.readdirSync(path.join(folder, inside), { withFileTypes: true }).flatMap((entry) => {
      const file = path.posix.join(inside, entry.name);
      if (entry.isDirectory()) return Object.entries(contentsOf(folder, file));
      const at = path.join(folder, file);
      return [[file, entry.isSymbolicLink() ? `→ ${fs.readlinkSync(at)}` : fs.readFileSync(at, "utf8")]];
    }),
  );
}

test.each([
  [".", "."],
  ["src", "src"],
  ["..", ".."],
  ["public", "public"],
  ["public/built", "public/cache"],
  ["to-src", "to-notes"],
  ["to-public", "to-public"],
  ["notes", "notes/cache"],
  ["notes/out", "notes"],
  [".culprit/cache/out", ".culprit/history"],
])("with --out-dir %s and --cache-dir %s, no command harms a file", async (outDir, cacheDir) => {
  const foreign = { "notes/mine.txt": "mine", "notes/data.mdb": "mine", "notes/a.txt": "a", "../beside.js": "mine" };
  const project = new Project({ ...SCRIPT, ...foreign });
  for (const folder of ["src", "notes", "public"]) project.link(`to-${folder}`, folder);
  const expected = contentsOf(project.path(".."));
  const edit = (file, text) => {
    project.edit({ [file]: text });
    if (text === null) delete expected[`app/${file}`];
    else expected[`app/${file}`] = text;
  };
  const settings = { root: project.root, env: {}, outDir, cacheDir };

  await project.build(settings);
  edit("src/index.js", "f(2);\n");
  edit("public/a.txt", null);
  await project.build(settings);
  const { causes, outputs } = await project.build(settings);
  expect(causes).toEqual([]);
  expect(outputs.map(({ name }) => name).sort()).toEqual(["deep/b.txt", "index.js", "index.js.map"]);
  expect((await verify(settings)).status).toBe("ok");
  const watcher = await watching(settings);
  expect((await watcher.next()).status).toBe("ok");
  edit("src/index.js", "f(3);\n");
  expect((await watcher.next()).status).toBe("ok");
  await watcher.close();
  await clean(settings);
  expect(contentsOf(project.path(".."))).toMatchObject(expected);
});

describe("a file that we did not write", () => {
  test("stays the user's, though it once had an output's very bytes", async () => {
    const project = new Project({ ...SITE, "dist/a.txt": "a" });
    await project.build();
    project.edit({ "public/a.txt": "new" });
    expect((await project.tryBuild()).errors).toEqual([{ file: "dist/a.txt", message: REFUSAL }]);
    project.edit({ "public/a.txt": null });
    await project.build();
    expect(project.read("dist/a.txt")).toBe("a");
  });

  test("is safe as a source that is its own output", async () => {
    const project = new Project({ "index.html": "<!doctype html><p>Text</p>" });
    await project.build({ outDir: "." });
    project.edit({ "index.html": page("main.js"), "main.js": "f();" });
    expect((await project.tryBuild({ outDir: "." })).errors).toEqual([{ file: "index.html", message: REFUSAL }]);
    expect(project.read("index.html")).toBe(page("main.js"));
  });

  test.each([
    ["a link", (at) => fs.symlinkSync("../package.json", at)],
    ["a link to nothing", (at) => fs.symlinkSync("nothing", at)],
    ["a pipe", (at) => execFileSync("mkfifo", [at])],
    ["a folder", (at) => fs.mkdirSync(at)],
  ])("may be %s in an old output's place, and then nothing is written", async (_, make) => {
    const project = new Project(SITE);
    await project.build();
    project.edit({ "dist/a.txt": null, "src/main.js": "f(2);" });
    make(project.path("dist/a.txt"));
    const state = () => [fs.readdirSync(project.path("dist")), fs.lstatSync(project.path("dist/a.txt")).mode];
    const before = state();
    expect((await project.tryBuild()).errors).toEqual([{ file: "dist/a.txt", message: REFUSAL }]);
    project.edit({ "public/a.txt": null, "src/main.js": SITE["src/main.js"] });
    await project.build();
    expect(state()).toEqual(before);
  });

  test("is not taken for ours when the output folder's link leads somewhere new", async () => {
    const project = new Project({ ...SITE, "one/keep": "", "two/index.html": "mine" });
    project.link("dist", "one");
    await project.build();
    project.link("dist", "two");
    expect((await project.tryBuild()).errors).toEqual([{ file: "dist/index.html", message: REFUSAL }]);
    expect(contentsOf(project.path("two"))).toEqual({ "index.html": "mine" });
  });

  test("is not replaced through a link that has taken the place of one of our folders", async () => {
    const project = new Project({ ...SCRIPT, "notes/b.txt": "mine" });
    await project.build();
    project.edit({ "dist/deep": null });
    project.link("dist/deep", "notes");
    expect((await project.tryBuild()).errors).toEqual([{ file: "dist/deep/b.txt", message: REFUSAL }]);
    project.edit({ "public/deep": null });
    await project.build();
    expect(project.read("dist/deep/b.txt")).toBe("mine");
  });

  test("is lost neither over an output that is still wanted, nor over one that is not", async () => {
    const project = new Project(SITE);
    await project.build();
    const built = project.read("dist/index.html");
    project.edit({ "dist/index.html": "my page", "dist/a.txt": "my text", "public/a.txt": null });
    const { warnings } = await project.build();
    expect(warnings).toMatchObject([{ file: "dist/index.html" }]);
    expect(project.read(/\.culprit\S+(?=\.$)/.exec(warnings[0].message)[0])).toBe("my page");
    expect(contentsOf(project.path("dist"))).toMatchObject({ "index.html": built, "a.txt": "my text" });
    expect((await project.build()).warnings).toEqual([]);
  });
});

describe("our own files are still known", () => {
  async function expectCleanRebuild(project, edits) {
    expect((await project.rebuild(edits)).warnings).toEqual([]);
    expect(contentsOf(project.path("dist"))).toEqual(contentsOf(project.path("dist-cold")));
  }

  test("after .culprit is deleted, if the output is whole", async () => {
    const project = new Project(SITE);
    await project.build();
    project.edit({ ".culprit": null });
    await project.build();
    await expectCleanRebuild(project, { "src/main.js": "f(2);", "public/a.txt": "new" });
  });

  test("after their list is damaged", async () => {
    const project = new Project(SITE);
    await project.build();
    const [list] = fs.readdirSync(project.path(".culprit/outputs"));
    project.replace(`.culprit/outputs/${list}`, '"path":"index.html"', '"path":"index.htmm"');
    await expectCleanRebuild(project, { "src/main.js": "f(2);" });
  });

  test("after a kill in the middle of any write", async () => {
    // Dies with the nth file of the output, or of its list, half written.
    const killer = `const fs = require("fs"), { writeFileSync } = fs;
      let left = Number(process.env.NTH);
      fs.writeFileSync = (file, content, ...rest) => {
        const isLast = /[\\\\/](dist|outputs)[\\\\/]/.test(file) && --left === 0;
        writeFileSync(file, isLast ? content.slice(0, content.length / 2) : content, ...rest);
        if (isLast) process.kill(process.pid, "SIGKILL");
      };`;
    const project = new Project({ ...SITE, "../killer.cjs": killer });
    await project.build();
    const command = ["-r", project.path("../killer.cjs"), path.join(CHECKOUT, "dist/cli.js"), "build"];
    let kills = 0;
    for (; ; kills++) {
      project.edit({ "src/main.js": `killed(${kills});`, "public/new/b.txt": "b" });
      const { status } = await run(process.execPath, command, { cwd: project.root, env: { NTH: String(kills + 1) } });
      await expectCleanRebuild(project, { "src/main.js": `next(${kills});`, "public/new": null });
      expect(fs.existsSync(project.path("dist/new"))).toBe(false);
      if (status !== "SIGKILL") break;
    }
    // The claims, a script, its map, a public file, the page and the list.
    expect(kills).toBe(6);
  });
});
