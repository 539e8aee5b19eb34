import path from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, run } from "./support/command-line.ts";

const manifest = { name: "app", version: "1.0.0", type: "module", browserslist: "chrome 120" };
const app = {
  "package.json": manifest,
  "culprit.config.json": { define: { __API__: '"/v1"' } },
  "src/index.js": 'import { api } from "./api.js";\nconsole.log(globalThis.absent?.name ?? api);\n',
  "src/api.js": "export const api = __API__;\n",
};
const preloading = (code) => ({ NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(code)}` });

describe("build", () => {
  test("says what each edit cost, and why", async () => {
    const { culprit, write } = folderWith(app);
    expect(await culprit(["build"])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Built 2 modules in /),
      stderr: "",
    });

    write({ "package.json": { ...manifest, version: "1.0.1" } });
    expect((await culprit(["build"])).stdout).toMatch(
      /^Nothing to rebuild.*\n {2}No effect: package.json › version \(nothing reads it\)\n/,
    );

    write({ "package.json": { ...manifest, browserslist: "chrome 70" } });
    expect((await culprit(["build"])).stdout).toMatch(
      /^Rebuilt 2 of 2 modules.*\n {2}2 .* package.json › browserslist +"chrome 120" → "chrome 70"/,
    );

    expect((await culprit(["build", "--set", 'define.__API__="/v2"'])).stdout).toMatch(
      /\n {2}1 .* option define.__API__ +"\/v1" → "\/v2"/,
    );
  });

  test("takes its entry, mode and folders from the command line", async () => {
    const { root, has } = folderWith({ ...app, "src/other.js": 'console.log("other");' });
    const flags = ["--mode", "development", "--out-dir", "out", "--cache-dir", "kept"];
    const record = await folderWith().json("--cwd", root, "build", "src/other.js", ...flags);
    expect(record).toMatchObject({ mode: "development", modules: { rebuilt: ["src/other.js"] } });
    expect(["kept", "dist", ".culprit/cache"].map(has)).toEqual([true, false, false]);
    const { file } = record.outputs.find(({ entry }) => entry);
    expect(file).toMatch(/^out\//);
    expect((await run(process.execPath, [path.join(root, file)])).stdout).toBe("other\n");
  });

  test("--no-cache leaves no cache and no history", async () => {
    const { json, has } = folderWith(app);
    expect((await json("build", "--no-cache")).causes).toMatchObject([{ kind: "cache", name: "disabled" }]);
    expect(["dist", ".culprit/cache", ".culprit/history"].map(has)).toEqual([true, false, false]);
  });

  test("a syntax error exits 1, with its place and a frame", async () => {
    const { culprit, json } = folderWith({ ...app, "src/api.js": "// \u001b[2J\nexport const api = ;\n" });
    const { status, stdout, stderr } = await culprit(["build"]);
    expect(status).toBe(1);
    expect(stdout).toMatch(/^Build failed with 1 error/);
    expect(stderr).toMatch(/^src\/api.js:2:20: error: /);
    expect(stderr).toContain(`  > 2 | export const api = ;\n      | ${" ".repeat(19)}^\n`);
    expect(stderr).not.toContain("\u001b");
    expect(await json("build")).toMatchObject({ status: "failed", errors: [{ file: "src/api.js", line: 2 }] });
  });

  test("a wrong option exits 2", async () => {
    const { status, stderr } = await folderWith(app).culprit(["build", "--set", "platform=toaster"]);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining("platform") });
  });

  test("Ctrl-C cancels it, and nothing is written", async () => {
    const { culprit, has } = folderWith(app);
    const interrupt =
      'process.on("newListener", (name) => name === "SIGINT" && queueMicrotask(() => process.kill(process.pid, name)))';
    expect(await culprit(["build"], preloading(interrupt))).toEqual({
      status: 130,
      stdout: "",
      stderr: "error: Cancelled.\n",
    });
    expect(["dist", ".culprit/history/builds"].map(has)).toEqual([false, false]);
  });

  test("--json keeps what others print off stdout", async () => {
    const { stdout, stderr } = await folderWith(app).culprit(
      ["build", "--json"],
      preloading('process.on("exit", () => console.log("noise"))'),
    );
    expect(JSON.parse(stdout).status).toBe("ok");
    expect(stderr).toContain("noise");
  });
});

describe("why", () => {
  test("explains a build, a module and a key, now and in the past", async () => {
    const { culprit, json, write } = folderWith({ ...app, "src/unused#1.js": "" });
    const why = async (...args) => (await culprit(["why", ...args])).stdout;
    await culprit(["build"]);
    write({ "package.json": { ...manifest, browserslist: "chrome 70" } });
    await culprit(["build"]);
    write({ "culprit.config.json": { define: { __API__: '"/v2"' } } });
    const last = await json("build");

    expect(await json("why")).toEqual(last);
    expect(await why("--build", "2")).toContain("It sets the syntax target");
    expect(await why("./src/api.js")).toMatch(/^src\/api.js was rebuilt in build 3 because of option define.__API__/);
    expect(await why("src/index.js")).toMatch(/^src\/index.js was not rebuilt in build 3/);
    expect(await why("src/unused#1.js")).toContain("is not part of build 3");
    expect(await why("package.json#version")).toBe(
      "version: nothing reads this key, so changing it rebuilds nothing.\n",
    );
    expect(await why("package.json#browserslist")).toMatch(
      /^browserslist rebuilt 2 modules in build 2 .*\n {2}"chrome 120" → "chrome 70"\n/,
    );
    expect(await why("package.json")).toContain("browserslist rebuilt 2 modules");
    expect(await why("package.json#browserslist", "--build", "1")).not.toContain("chrome 70");
    expect(await json("why", "culprit.config.json#define.__API__")).toMatchObject({
      kind: "key",
      readers: { compiled: ["src/api.js"] },
      cost: { builds: 1, of: 3 },
    });

    for (const [args, message] of [
      [["src/typo.js"], 'no file "src/typo.js"'],
      [["package.json#a..b"], "no key path"],
      [["--build", "9"], "no build 9"],
    ] as const) {
      expect(await culprit(["why", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    }
  });

  test("traces a new module through its importers", async () => {
    const { culprit, write } = folderWith(app);
    await culprit(["build"]);
    write({
      "src/api.js": 'export { api } from "./b.js";',
      "src/b.js": 'export { api } from "./c.js";',
      "src/c.js": "export const api = 1;",
    });
    await culprit(["build"]);
    expect((await culprit(["why", "src/c.js"])).stdout).toMatch(
      /because of src\/api.js\.[^]*src\/api.js imports src\/b.js\n.*src\/b.js imports src\/c.js\n/,
    );
  });
});

test("clean drops the cache and keeps the history", async () => {
  const { json } = folderWith(app);
  await json("build");
  expect(await json("clean")).toEqual({ status: "ok" });
  expect(await json("build")).toMatchObject({ id: 2, causes: [{ kind: "cache", name: "cleared" }] });
});

test("clean refuses a file as the cache's folder", async () => {
  expect(await folderWith(app).culprit(["clean", "--cache-dir", "package.json"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("package.json is a file, so it holds no cache"),
  });
});

test.each([
  [[], "Name a command"],
  [["bulid"], "Did you mean build?"],
  [["build", "--mode", "fast"], "development, production"],
  [["build", "--set", "minify"], "option.path=VALUE"],
  [["build", "--cwd", "absent"], "must name a folder"],
  [["why"], 'Run "culprit build" first'],
  [["why", "--build", "last"], "takes a build's number"],
])("wrong usage exits 2, in JSON too: %j", async (args, message) => {
  const { culprit } = folderWith();
  expect(await culprit(args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  const { status, stdout } = await culprit(["--json", ...args]);
  expect([status, JSON.parse(stdout)]).toMatchObject([
    2,
    { status: "error", errors: [{ message: expect.stringContaining(message) }] },
  ]);
});

test("--help and --version", async () => {
  const { culprit, json } = folderWith();
  expect(await culprit(["--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/build[^]*why[^]*clean/),
  });
  expect((await json("build", "--help")).help).toContain("--no-cache");
  expect((await culprit(["--version"])).stdout).toMatch(/^\d+\.\d+\.\d+\S*\n$/);
});
