import fs from "node:fs";
import { compareBuilds, describeSubject } from "@culprit/engine/model";
import { expect, onTestFinished, test } from "vitest";
import { bundlerApp, CONFIG } from "../observers/bundler-app.ts";
import { ParcelApp } from "../observers/parcel-app.ts";
import { folderWith } from "../support/command-line.ts";
import { LanguageClient } from "../support/language-client.ts";
import { Project } from "../support/project.ts";

const crlf = (text) => text.replaceAll("\n", "\r\n");
const named = ({ inputs }) =>
  inputs.map((input) => [describeSubject(input), ...Object.values(input.lineEndings ?? {})].join(" "));

const APP = {
  "package.json": { name: "app", version: "1.0.0" },
  "src/index.ts": 'import { a } from "./a";\nimport tiny from "tiny";\nconsole.log(a, tiny, process.env.API_TOKEN);\n',
  "src/a.ts": "export const a = 1;\n",
  "node_modules/tiny/package.json": { name: "tiny", version: "1.0.0" },
  "node_modules/tiny/index.js": "export default 1;\n",
};

test("two checkouts that differ in a variable and in line endings are told apart by exactly those", async () => {
  const [mine, ci] = [folderWith(APP), folderWith({ ...APP, "src/a.ts": crlf(APP["src/a.ts"]) })];
  await mine.culprit(["build"], { API_TOKEN: "my-own-token" });
  await ci.culprit(["build"], { API_TOKEN: "the-runners-token" });
  await ci.culprit(["export", "--out", `${mine.root}/ci.json`]);

  const comparison = await mine.json("compare", "last", "ci.json");
  expect(named(comparison)).toEqual(["variable API_TOKEN", "src/a.ts LF CRLF"]);
  expect(comparison.caveats).toEqual([]);
  const [text, markdown, html] = await Promise.all(
    ["text", "markdown", "html"].map(
      async (format) => (await mine.culprit(["compare", "1", "ci.json", "--format", format])).stdout,
    ),
  );
  expect(text).toMatch(/^Build 1 → ci.json: 2 inputs and \d outputs? differ\n/);
  expect(text).toMatch(/variable API_TOKEN +changed \(value hidden\)\n {2}Line endings\n +src\/a.ts +LF → CRLF\n/);
  expect(markdown).toContain("**Line endings**\n\n- `src/a.ts` LF → CRLF\n");
  expect(JSON.stringify(comparison) + text + markdown + html).not.toMatch(/my-own-token|the-runners-token/);

  mine.write({ "bad.json": { ...(await mine.json("export")), graph: 1 } });
  for (const [args, reason] of [
    [["1", "bad.json"], /bad\.json is not an exported record: at graph/],
    [["9", "1"], /There is no build 9/],
  ]) {
    expect(await mine.culprit(["compare", ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(reason),
    });
  }
});

test("line endings are known after every way of building, and an edit is never taken for them", async () => {
  const files = {
    ...APP,
    "culprit.config.json": { plugins: [{ use: "./stamp.mjs", include: "src/index.ts" }] },
    "stamp.mjs":
      'export default {\n  name: "stamp",\n  transform: async (_, build) => void (await build.readFile("stamp.txt")),\n};\n',
    "stamp.txt": "one\n",
  };
  const project = new Project(files);
  const build = async (edits) => {
    project.edit(edits);
    return project.detailed(await project.build({ mode: "development" }));
  };
  const first = await build({});
  const since = async (edits) => named(compareBuilds(first, await build(edits)));
  const withCrlf = (...names) => Object.fromEntries(names.map((name) => [name, crlf(files[name])]));

  expect(await since(withCrlf("src/a.ts"))).toEqual(["src/a.ts LF CRLF"]);
  expect(await since({})).toEqual(["src/a.ts LF CRLF"]);
  expect(await since(withCrlf("stamp.mjs", "stamp.txt"))).toEqual([
    "src/a.ts LF CRLF",
    "stamp.mjs LF CRLF",
    "stamp.txt LF CRLF",
  ]);
  project.edit({ "stamp.mjs": files["stamp.mjs"], "stamp.txt": files["stamp.txt"] });
  expect(await since({ "src/a.ts": crlf("export const a = 2;\n") })).toEqual(["src/a.ts"]);
  expect(await since({ "src/a.ts": files["src/a.ts"] })).toEqual([]);
  expect(
    await since({
      "package.json": { name: "app", version: "2.0.0" },
      "node_modules/tiny/package.json": { name: "tiny", version: "1.1.0" },
      "node_modules/tiny/index.js": "export default 2;\n",
    }),
  ).toEqual(["package.json › version", "package tiny"]);
});

test("a config file is named by its option, and one with a secret leaves no hash to check a guess against", async () => {
  const defining = (name, value) => ({ "culprit.config.json": { define: { [name]: value } } });
  const project = new Project({ ...defining("LEVEL", "1"), "src/index.js": "" });
  const build = async (edits) => {
    project.edit(edits);
    return project.detailed(await project.build());
  };
  const first = await build({});
  expect(named(compareBuilds(first, await build(defining("LEVEL", "2"))))).toEqual(["option define.LEVEL"]);
  expect(first.snapshot.sources).toHaveProperty(["culprit.config.json"]);
  expect((await build(defining("API_TOKEN", '"short"'))).snapshot.sources).toEqual({});
});

test("a build with nothing to do names the Node that ran it", async () => {
  const app = folderWith({
    "src/index.js": "",
    "other-node.cjs": 'Object.defineProperty(process.versions, "node", { value: "99.0.0" });',
  });
  await app.json("build");
  await app.json("build");
  await app.culprit(["build"], { NODE_OPTIONS: "--require ./other-node.cjs" });
  expect((await app.json("compare", "2", "3")).inputs).toEqual([
    { kind: "tool", name: "node", change: "changed", before: process.versions.node, after: "99.0.0" },
  ]);
});

test("two webpack checkouts are told apart in the same way", async () => {
  const checkout = (name) =>
    bundlerApp("webpack", {
      name,
      linked: true,
      files: { "src/main.mjs": "console.log(process.env.APP_FLAG);\n" },
      config: 'config.entry = "./src/main.mjs";',
    });
  const [mine, ci] = [await checkout("mine"), await checkout("ci")];
  for (const file of ["src/main.mjs", CONFIG]) ci.write(file, crlf(ci.read(file)));
  const [one, other] = await Promise.all([mine.observe(), ci.observe({ APP_FLAG: "from-the-runner" })]);
  const comparison = compareBuilds(mine.detailed(one), ci.detailed(other));
  expect(named(comparison)).toEqual(["variable APP_FLAG", "src/main.mjs LF CRLF", `${CONFIG} LF CRLF`]);
  expect(comparison.caveats).toEqual([]);
  expect(mine.detailed(one).snapshot.tools.node).toBe(process.versions.node);
});

test("and so are two Parcel checkouts", async () => {
  const apps = [await ParcelApp.create(), await ParcelApp.create()];
  onTestFinished(() => apps.forEach((app) => app.dispose()));
  apps[1].replace("src/main.ts", "\n", "\r\n");
  apps[1].replace(".env", "one_first", "one_second");
  const [mine, ci] = await Promise.all(apps.map(async (app) => app.detailed((await app.build()).id)));
  expect(named(compareBuilds(mine, ci))).toEqual(["variable ONE", "src/main.ts LF CRLF"]);
});

test("the editor compares a project's builds with an exported record", async () => {
  const [mine, ci] = [new Project(APP), new Project({ ...APP, "src/a.ts": crlf(APP["src/a.ts"]) })];
  await mine.build();
  fs.writeFileSync(ci.path("ci.json"), JSON.stringify(ci.detailed(await ci.build())));
  const client = await LanguageClient.start([mine]);
  const [project] = await client.request("culprit/projects", {});
  const { uri } = await client.request("culprit/openRecord", { uri: ci.uri("ci.json"), comparedWith: project.uri });
  const ask = (query) => client.request("culprit/panelQuery", { project: uri, query });
  expect((await ask({ view: "builds" })).other).toBe("ci.json");
  const { comparison } = await ask({ view: "comparison", build: 1 });
  expect(comparison.names).toEqual(["ci.json", "build 1"]);
  expect(comparison.sections[0]).toMatchObject({ heading: "Line endings", rows: { items: [{ name: "src/a.ts" }] } });
});
