import fs from "node:fs";
import { expect, test } from "vitest";
import { traceDownloads } from "../../engine/src/downloads/index.ts";
import { folderWith } from "../support/command-line.ts";
import { chainsOf, LAZY_SITE } from "../support/downloads.ts";
import { Project } from "../support/project.ts";

const price = (amount) => ({ "src/price.js": `export const price = (item) => item + ${amount};` });
const AFTER_PRICE = {
  "cart.js": "code ← src/price.js",
  "main.js": "references ← cart.js ← src/price.js",
  "index.html": "references ← main.js ← cart.js ← src/price.js",
};

test("each renamed file has its own cause, or a chain to one", async () => {
  const project = new Project(LAZY_SITE);
  const after = async (files, settings = {}) => {
    project.edit(files);
    return chainsOf(project, await project.build(settings));
  };
  expect((await project.build()).downloads).toBeUndefined();
  expect(await after({})).toEqual({});
  expect(await after(price(2))).toEqual(AFTER_PRICE);
  expect(await after({ "src/help.js": `// A comment.\n${LAZY_SITE["src/help.js"]}` }, { outDir: "other" })).toEqual({});
  expect(await after({ ...price(3), "src/logo.png": "two", "public/robots.txt": "none" })).toMatchObject({
    "cart.js": "code ← src/price.js",
    "logo.png": "code ← src/logo.png",
    "main.css": "references ← logo.png ← src/logo.png",
    "robots.txt": expect.stringMatching(/^new ← .*public\//),
  });
  expect(await after({}, { options: { minify: false } })).toMatchObject({ "cart.js": "code ← option minify" });
  expect((await project.build({ mode: "development" })).outputs.filter(({ codeHash }) => codeHash)).toEqual([]);
});

test("neither a failed build nor a lost cache hides the edit, or takes the blame", async () => {
  const project = new Project(LAZY_SITE);
  await project.build();
  project.edit({ ...price(2), "src/help.js": "export const = ;" });
  expect((await project.tryBuild()).downloads).toBeUndefined();
  project.edit({ "src/help.js": LAZY_SITE["src/help.js"] });
  const mended = await project.build();
  expect(mended.downloads?.since).toBe(1);
  expect(chainsOf(project, mended)).toEqual(AFTER_PRICE);

  project.edit({ ...price(3), ".culprit/cache": null });
  expect(chainsOf(project, await project.build())).toEqual(AFTER_PRICE);
});

test("only changed files are read, and one that cannot be is not guessed at", async () => {
  const project = new Project(LAZY_SITE);
  const before = await project.build();
  project.edit(price(2));
  const read = [];
  const { downloads } = traceDownloads((await project.build()).outputs, before, {
    hashesOf: () => [],
    contentOf: ({ name }) => void read.push(name),
    originOf: () => ({ causes: [], isOnlyIds: false }),
  });
  expect(new Set(read)).toEqual(new Set(Object.keys(AFTER_PRICE)));
  expect(downloads?.files.map(({ reason }) => reason)).toEqual(["unknown", "unknown", "unknown"]);
  expect(downloads?.gzipBytes).toBeUndefined();
});

test.each(["production", "development"])("in %s, no hashed name ever has two contents", async (mode) => {
  const project = new Project(LAZY_SITE);
  const contents = new Map();
  const steps = [
    [{}, {}],
    [price(2), {}],
    [{ "src/cart.js": `/*! A licence. */\n// A comment.\n${LAZY_SITE["src/cart.js"]}` }, {}],
    [{ "src/logo.png": "two" }, {}],
    [{}, { sourceMap: false }],
    [{}, { minify: mode === "development" }],
    [{}, { publicPath: "/static/" }],
    [LAZY_SITE, {}],
  ];
  for (const [files, options] of steps) {
    project.edit(files);
    for (const { name, file, change } of (await project.build({ mode, options })).outputs) {
      if (change === "removed" || file === `dist/${name}` || file.endsWith(".map")) continue;
      const content = fs.readFileSync(project.path(file), "latin1");
      expect(content, file).toBe(contents.get(file) ?? content);
      contents.set(file, content);
    }
  }
  expect(contents.size).toBeGreaterThan(15);
});

test("the terminal gives the total after a build, and the chains on asking why", async () => {
  const { culprit, write } = folderWith(LAZY_SITE);
  expect((await culprit(["build"])).stdout).not.toContain("visitor");
  write(price(2));
  expect((await culprit(["build"])).stdout).toMatch(
    /A returning visitor downloads 3 files \(\d+ B, \d+ B gzipped\), 2 with no change of their own/,
  );
  const { stdout } = await culprit(["why"]);
  expect(stdout).toContain("its own code changed: cart.js ← src/price.js");
  expect(stdout).toContain("refers to changed: index.html ← main.js ← cart.js ← src/price.js");
});
