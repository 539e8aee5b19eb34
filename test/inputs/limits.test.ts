import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parseConfig } from "../../engine/src/keys/formats.ts";
import { listKeys } from "../../engine/src/keys/ranges.ts";
import { LIMITS } from "../../engine/src/system/limits.ts";
import { folderWith } from "../support/command-line.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { SavedProject, subjects } from "./saved.ts";

const nested = (depth, open = "[", close = "]") => `${open.repeat(depth)}1${close.repeat(depth)}`;

test("the manual states the limits", () => {
  const manual = fs.readFileSync(path.join(CHECKOUT, "docs/configuration.md"), "utf8");
  const { configBytes, moduleBytes, fileBytes, nesting, modules } = LIMITS;
  const sizes = [`${configBytes / 1e6} MB`, `${moduleBytes / 1e6} MB`, `${fileBytes / 1e9} GB`];
  for (const figure of [...sizes, `${nesting} levels`, modules.toLocaleString("en")])
    expect(manual).toContain(`| ${figure} `);
});

test.each([
  ["package.json", LIMITS.configBytes, "8 MB"],
  ["culprit.config.json", LIMITS.configBytes, "8 MB"],
  [".env", LIMITS.configBytes, "8 MB"],
  ["src/index.js", LIMITS.moduleBytes, "128 MB"],
  ["public/film.mp4", LIMITS.fileBytes, "1 GB"],
])("%s past its size is refused, until it is mended", async (file, limit, words) => {
  const project = new SavedProject({ "src/index.js": "", [file]: "{}" });
  await project.build();
  // Sparse, so it takes no room on the disk.
  fs.truncateSync(project.path(file), limit + 1);
  expect(await project.error()).toMatchObject({ file, message: expect.stringContaining(`larger than ${words}`) });
  await project.rebuild({ [file]: "{}" });
});

test("a config of just the largest size builds", async () => {
  await new SavedProject({ "src/index.js": "", "package.json": "{}".padEnd(LIMITS.configBytes) }).build();
});

test("keys at the deepest level are tracked, and one level more is refused", async () => {
  const source = 'import { a } from "./d.json"; console.log(JSON.stringify(a).length);';
  const data = (depth) => nested(depth, '{"a":', "}");
  const project = new SavedProject({ "src/index.js": source, "src/d.json": data(LIMITS.nesting) });
  await project.build();
  const { causes } = await project.rebuild({ "src/d.json": data(LIMITS.nesting).replace("1", "2") });
  expect(causes[0].path).toHaveLength(LIMITS.nesting);
  project.write("src/d.json", data(LIMITS.nesting + 1));
  expect(await project.error()).toMatchObject({ file: "src/d.json", message: expect.stringContaining("200 levels") });
});

test.each([
  ["package.json", `{ "a": ${nested(100_000)} }`],
  ["tsconfig.json", `// Ours\n{ "a": ${nested(100_000)} }`],
  ["culprit.config.json", "[".repeat(100_000)],
  ["culprit.config.mjs", `export default { featureFlags: { a: ${nested(300)} } };`],
])("%s that nests too deeply is refused", async (file, text) => {
  const error = await new SavedProject({ "src/index.ts": "", [file]: text }).error();
  expect(error).toMatchObject({ file, message: expect.stringContaining("200 levels") });
});

test.each([
  ["a.yaml", `a: ${nested(300)}`],
  ["a.yaml", `a: ${nested(20_000)}`],
  ["a.toml", `a = ${nested(300)}`],
  ["a.toml", `${"a.".repeat(300)}a = 1`],
])("so is %s, and the editor can still ask for its keys", (file, text) => {
  expect(() => parseConfig(file, text)).toThrow("200 levels");
  expect(() => listKeys(file, text)).not.toThrow();
});

test("YAML of just the deepest level is read", () => {
  expect(JSON.stringify(parseConfig("a.yaml", nested(LIMITS.nesting)))).toBe(nested(LIMITS.nesting));
});

test("a value of --set that nests too deeply is wrong usage", async () => {
  const app = folderWith({ "src/index.js": "" });
  const { status, stderr } = await app.culprit(["build", "--set", `featureFlags.a=${nested(20_000)}`]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("200 levels")]);
});

test.each([
  ["brackets", `export const a = ${nested(5000)};`],
  ["operators", `import("./index.js"); export const a = ${"b + ".repeat(50_000)}b;`],
])("a script whose %s nest too deeply is refused", async (_what, text) => {
  const error = await new SavedProject({ "src/index.js": text }).error();
  expect(error).toMatchObject({ file: "src/index.js", message: expect.stringContaining("nest too deeply") });
});

test("a page of tags that are never closed builds", async () => {
  const project = new SavedProject({ "index.html": `${"<span>".repeat(20_000)}<img src="a.png">`, "a.png": "image" });
  expect(project.outputs(await project.build())["index.html"]).toMatch(/<img src="\/a-\w+\.png">$/);
});

test("an app of too many modules is refused before they are compiled", async () => {
  // So many real files would take minutes.
  const { modules } = LIMITS;
  onTestFinished(() => void (LIMITS.modules = modules));
  LIMITS.modules = 4;
  const pages = { "src/p/a.js": "", "src/p/b.js": "", "src/p/c.js": "" };
  const project = new SavedProject({ ...pages, "src/index.js": 'import "./p/a.js"; import.meta.glob("./p/*.js");' });
  await project.build();
  project.write("src/p/d.js", "");
  const failed = await project.tryBuild();
  expect(failed.errors).toMatchObject([
    { file: "src/index.js", message: expect.stringContaining("more than 4 modules") },
  ]);
  expect([failed.modules.rebuilt, subjects(failed.causes)]).toEqual([["src/index.js"], ["glob src/p/d.js"]]);
  await project.rebuild({ "src/p/d.js": null });
  project.edit({ "src/p/a.js": 'import "../more.js";', "src/more.js": "" });
  expect(await project.error()).toMatchObject({ file: "src/p/a.js", message: expect.stringContaining("more than 4") });
});
