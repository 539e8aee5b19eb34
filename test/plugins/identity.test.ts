import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { exporting, slotPlugin } from "../scenarios/parts.mjs";
import { after, NOTHING, SLOT, slotApp } from "./helpers.ts";

test("a plugin is all that it imports or requires, and stays loaded while that holds", async () => {
  const project = slotApp("[esm, cjs, ++runs]", {
    prelude: 'import esm from "./esm.mjs"; import cjs from "./cjs.cjs"; let runs = 0;',
    files: { "esm.mjs": exporting("e1"), "cjs.cjs": 'module.exports = require("./deep");', "deep.json": '"d1"' },
  });
  expect(await after(project)).toMatchObject({ prints: "e1,d1,1 b" });
  expect(await after(project, { "src/a.js": `${SLOT}\n` })).toMatchObject({ prints: "e1,d1,2 b" });
  expect(await after(project, { "deep.json": '"d2"' })).toMatchObject({
    prints: "e1,d2,1 b",
    causes: [{ kind: "tool", name: "slot", file: "deep.json", modules: ["src/a.js"] }],
  });
  expect(await after(project, { "deep.js": 'module.exports = "d3";' })).toMatchObject({
    prints: "e1,d3,1 b",
    causes: [{ file: "deep.js", change: "added" }],
  });
  expect(await after(project, { "cjs.cjs": 'module.exports = "c2";' })).toMatchObject({
    prints: "e1,c2,1 b",
    causes: [{ kind: "tool", file: "cjs.cjs" }],
  });
  const both = await after(project, { "slot.mjs": slotPlugin('"alone"'), "src/a.js": SLOT });
  expect(both.causes.map(({ kind, file }) => `${kind} ${file}`).sort()).toEqual(["file src/a.js", "tool slot.mjs"]);
  expect(await after(project, { "esm.mjs": exporting("e2") })).toMatchObject(NOTHING);
});

test("an upgrade is one package cause, also where only a link moves", async () => {
  const stored = (version) => ({
    [`node_modules/.pnpm/p@${version}/node_modules/p/package.json`]: { name: "p", version, main: "main.mjs" },
    [`node_modules/.pnpm/p@${version}/node_modules/p/main.mjs`]: slotPlugin(
      `"${version}" + dep`,
      'import dep from "dep";',
    ),
  });
  const dep = (version) => ({
    "node_modules/dep/package.json": { name: "dep", version },
    "node_modules/dep/index.js": `module.exports = "+${version}";`,
  });
  const project = slotApp("", {
    options: { plugins: [{ use: "p", include: "src/a.js" }] },
    files: { ...stored("1.0.0"), ...stored("2.0.0"), ...dep("1.0.0") },
  });
  project.link("node_modules/p", "node_modules/.pnpm/p@1.0.0/node_modules/p");
  expect(project.detailed(await project.build()).snapshot.tools).toMatchObject({ slot: "1.0.0" });
  expect(await after(project, dep("1.1.0"))).toMatchObject({
    prints: "1.0.0+1.1.0 b",
    causes: [{ kind: "package", name: "dep", before: "1.0.0", after: "1.1.0" }],
  });
  project.link("node_modules/p", "node_modules/.pnpm/p@2.0.0/node_modules/p");
  expect(await after(project)).toMatchObject({
    prints: "2.0.0+1.1.0 b",
    causes: [{ kind: "package", name: "p", before: "1.0.0", after: "2.0.0" }],
  });
});

test("reads through fs and process.env are traced, even those made once", async () => {
  const project = slotApp(
    '[once, await readdir("data"), existsSync("flag"), process.env.WHO, process.env.PATH && ""].join("|")',
    {
      prelude: `import { existsSync, readFileSync } from "node:fs"; import { readdir } from "node:fs/promises";
        const once = readFileSync(new URL("./once.txt", import.meta.url), "utf8");`,
      files: { "once.txt": "o1", "data/x": "" },
    },
  );
  project.env = { PATH: "/one" };
  expect(await after(project)).toMatchObject({ prints: "o1|x|false|| b" });
  project.env = { PATH: "/two", UNREAD: "1" };
  expect(await after(project)).toMatchObject(NOTHING);
  for (const [files, env, prints, cause] of [
    [{ "once.txt": "o2" }, {}, "o2|x|false|| b", { kind: "file", file: "once.txt" }],
    [{ "data/y": "" }, {}, "o2|x,y|false|| b", { kind: "glob", file: "data/y", change: "added" }],
    [{ flag: "" }, {}, "o2|x,y|true|| b", { kind: "file", file: "flag", change: "added" }],
    [{}, { WHO: "me" }, "o2|x,y|true|me| b", { kind: "env", name: "WHO" }],
  ])
    expect(await after(project, files, { env })).toMatchObject({ prints, rebuilt: ["src/a.js"], causes: [cause] });
});

test("going through the whole environment depends on all of it, the shell's own variables aside", async () => {
  const project = slotApp('Object.keys(structuredClone(process.env)).filter((name) => name.startsWith("APP_"))');
  await project.build({ env: { APP_A: "1", SHLVL: "1" } });
  const env = { APP_A: "1", SHLVL: "2", npm_command: "run" };
  expect(await after(project, {}, { env })).toMatchObject(NOTHING);
  expect(await after(project, {}, { env: { ...env, APP_B: "1" } })).toMatchObject({
    prints: "APP_A,APP_B b",
    causes: [{ kind: "env", name: "APP_B", change: "added" }],
  });
});

test("a file that is saved just after the plugin read it is not lost", async () => {
  const project = slotApp("read()", {
    prelude: `import fs from "node:fs";
      const read = () => { const text = fs.readFileSync("note.txt", "utf8"); if (text === "old") fs.writeFileSync("note.txt", "new"); return text; };`,
    files: { "note.txt": "old" },
  });
  expect(await after(project)).toMatchObject({ prints: "old b" });
  expect(await after(project)).toMatchObject({ prints: "new b", causes: [{ kind: "file", file: "note.txt" }] });
});

test("a project that moves deeper keeps its results, though its plugin searches up to the root", async () => {
  const project = slotApp("search(process.cwd())", {
    prelude: `import fs from "node:fs"; import path from "node:path";
      const search = (at) => fs.existsSync(path.join(at, "slot.settings")) || (at !== path.dirname(at) && search(path.dirname(at)));`,
  });
  await project.build();
  const deeper = path.join(project.root, "../one/two/app");
  fs.mkdirSync(path.dirname(deeper), { recursive: true });
  fs.renameSync(project.root, deeper);
  project.root = deeper;
  expect(await after(project)).toMatchObject({ prints: "false b", ...NOTHING });
  expect(await after(project, { "../../slot.settings": "" })).toMatchObject({ prints: "true b" });
});

test("a plugin that wraps Babel costs its module a few edges, and sees Babel's own config", async () => {
  const project = slotApp("", {
    files: {
      "src/a.js": "export default globalThis.absent ?? 'a';",
      "slot.mjs": `import babel from "@babel/core";
        export default { transform: ({ path, code }) => babel.transformAsync(code, { filename: path, configFile: "./own.json" }) };`,
      "own.json": {},
      "rename.cjs": 'module.exports = () => ({ visitor: { StringLiteral({ node }) { node.value = "z"; } } });',
    },
  }).uses("@babel/core");
  const { graph } = project.detailed(await project.build());
  const { reads, needs } = graph.requests.find(({ id }) => id === "transform src/a.js");
  expect(reads.length + needs.length).toBeLessThan(25);
  expect(await after(project, {}, { env: { npm_config_loglevel: "warn" } })).toMatchObject(NOTHING);
  expect(await after(project, { "own.json": { plugins: ["./rename.cjs"] } })).toMatchObject({
    prints: "z b",
    rebuilt: ["src/a.js"],
    causes: [{ file: "own.json" }],
  });
});
