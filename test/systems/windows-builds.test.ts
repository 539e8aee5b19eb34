// The real engine, lmdb and esbuild, on Windows' paths and a case-blind disk.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { build, why } from "@culprit/engine";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { drives, onHost } from "./windows-disk.ts";

vi.mock("node:path", async () => (await import("./windows-disk.ts")).windowsPath());
vi.mock("node:fs", async () => (await import("./windows-disk.ts")).windowsFs());

// Culprit's own files, lmdb and esbuild are the host's, and take the host's paths.
vi.mock("../../engine/src/system/installation.ts", () => ({
  distFile: (name) => `${import.meta.dirname}/../../dist/${name}`,
  culpritVersion: () => "0.0.0",
}));
vi.mock("../../engine/src/system/lazy.ts", async (original) => {
  const { lazily } = await original();
  const open = (options) => lazily("lmdb")().open({ ...options, path: onHost(options.path) });
  return { lazily: (name) => (name === "lmdb" ? () => ({ open }) : lazily(name)) };
});
vi.mock("../../engine/src/bundler/esbuild-process.ts", async (original) => {
  const { esbuild: real } = await original();
  const esbuild = () => ({
    ...real(),
    build: (options) => real().build({ ...options, absWorkingDir: onHost(options.absWorkingDir) }),
  });
  return { esbuild, withOwnEsbuild: (work) => work(esbuild()) };
});

const ROOT = "C:\\Users\\Zoë\\My App";
const at = (file) => path.resolve(ROOT, file);

beforeEach(() => void (drives.folder = fs.realpathSync(fs.mkdtempSync(`${os.tmpdir()}/culprit-drives-`))));
afterEach(() => fs.rmSync(drives.folder, { recursive: true }));

function write(files) {
  for (const [file, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(at(file)), { recursive: true });
    fs.writeFileSync(at(file), typeof content === "string" ? content : JSON.stringify(content));
  }
}

async function built(settings = {}) {
  const record = await build({ root: ROOT, env: {}, ...settings });
  expect([record.errors, record.warnings]).toEqual([undefined, []]);
  return record;
}

const scriptOf = ({ outputs }) =>
  fs.readFileSync(at(outputs.find(({ entry, change }) => entry && change !== "removed").file), "utf8");

test.each(["production", "development"])("in %s, records have `/`, however the project is spelled", async (mode) => {
  write({
    "package.json": { name: "app" },
    "tsconfig.json": { extends: "C:\\Users\\Zoë\\base.json" },
    "..\\base.json": { compilerOptions: { paths: { "~/*": [".\\My App\\src\\*"] } } },
    "src/index.ts": "import { price } from '~/cart/price'; import tick from 'tick'; console.log(price, tick);",
    "src/cart/price.ts": "export const price = 1;",
    "..\\node_modules\\tick\\package.json": { name: "tick", version: "1.0.0", main: "lib\\tick.js" },
    "..\\node_modules\\tick\\lib\\tick.js": "export default 'tick';",
  });
  const first = await built({ mode, entries: ["src\\index.ts"], outDir: "out\\web" });
  expect(first.modules.rebuilt).toEqual(["../node_modules/tick/lib/tick.js", "src/cart/price.ts", "src/index.ts"]);
  expect(first.outputs.filter(({ file }) => !/^out\/web\/[^\\]+$/.test(file))).toEqual([]);

  const asTheEditorSays = { mode, root: "c:\\users\\zoë\\my app", entries: [at("src/index.ts")], outDir: "out/web" };
  expect((await built(asTheEditorSays)).modules.rebuilt).toEqual([]);
  write({ "src/cart/price.ts": "export const price = 2;" });
  expect((await built(asTheEditorSays)).causes).toMatchObject([{ kind: "file", file: "src/cart/price.ts" }]);
  expect(await why("SRC\\Cart\\price.ts", { root: ROOT })).toMatchObject({
    kind: "module",
    path: "src/cart/price.ts",
  });
});

test("sources and outputs may lie on other drives", async () => {
  write({
    "package.json": { name: "app", browser: { helper: false } },
    "culprit.config.json": { alias: { kit: "D:\\kit\\index.js" } },
    "src/index.js": "import 'kit';",
    "D:\\kit\\index.js": "import './part.js'; import 'helper';",
    "D:\\kit\\part.js": "console.log('before');",
    "D:\\kit\\node_modules\\helper\\index.js": "console.log('the kit has its own');",
  });
  fs.mkdirSync("E:\\");
  const first = await built({ outDir: "E:\\site" });
  expect(first.modules.rebuilt).toContain("D:/kit/part.js");
  // The project's package.json does not lie above another drive, so its `browser` has no say there.
  expect(scriptOf(first)).toContain("the kit has its own");

  write({ "D:\\kit\\part.js": "console.log('after');" });
  const second = await built({ outDir: "E:\\site" });
  expect(second.causes).toMatchObject([{ kind: "file", file: "D:/kit/part.js", modules: ["D:/kit/part.js"] }]);
  expect(scriptOf(second)).toContain("after");
  expect(fs.readdirSync("E:\\site").filter((name) => name.endsWith(".js"))).toHaveLength(1);
});

test("a file that is imported under two spellings is one module, by the name that it has on disk", async () => {
  write({
    "src/index.js": "import './Parts/Cart.js'; import './parts/cart';",
    "src/parts/Cart.js": "console.log('cart');",
  });
  const first = await built();
  expect(first.modules.rebuilt).toEqual(["src/index.js", "src/parts/Cart.js"]);
  expect(scriptOf(first).match(/"cart"/g)).toHaveLength(1);

  fs.renameSync(at("src/parts/Cart.js"), at("src/parts/cart.js"));
  const renamed = await built();
  expect(renamed.modules).toMatchObject({ total: 2, rebuilt: ["src/parts/cart.js"] });
  expect(renamed.causes.filter(({ kind }) => kind !== "file")).toEqual([]);
});

test("an output whose name changes in case alone is still there, under its new name", async () => {
  write({ "src/index.js": "", "public/Logo.svg": "<svg/>" });
  await built();
  fs.renameSync(at("public/Logo.svg"), at("public/logo.svg"));
  await built();
  expect(fs.readdirSync(at("dist")).filter((name) => name.endsWith(".svg"))).toEqual(["logo.svg"]);
});

test("the output folder stays ours under another spelling", async () => {
  write({ "index.html": '<script type="module" src="./main.js"></script>', "main.js": "console.log(1);" });
  await built({ outDir: "dist" });
  write({ "main.js": "console.log(2);" });
  await built({ outDir: "DIST" });
  expect(fs.readdirSync(at("dist"), { recursive: true }).filter((name) => name.endsWith(".js"))).toHaveLength(1);
});
