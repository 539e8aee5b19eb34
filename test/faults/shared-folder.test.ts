import fs from "node:fs";
import { expect, test } from "vitest";
import { Store } from "../../engine/src/store/store.ts";
import { Project } from "../support/project.ts";
import { scratchFolder } from "../support/workspace-folder.ts";

const projectFor = (browserslist) =>
  new Project({ "package.json": { browserslist }, "src/index.js": `console.log("${browserslist}");\n` });

test("projects that share a cache folder are each explained against their own last build", async () => {
  const settings = { cacheDir: scratchFolder() };
  const projects = [projectFor("chrome 120"), projectFor("chrome 90")];
  for (const project of projects) await project.build(settings);
  for (const project of projects) expect(await project.build(settings)).toMatchObject({ causes: [], ignored: [] });
  for (const round of [1, 2]) {
    for (const project of projects) {
      const { causes } = await project.rebuild({ "src/index.js": `console.log(${round});\n` }, settings);
      expect(causes).toMatchObject([{ kind: "file", file: "src/index.js" }]);
    }
  }
});

test("eviction drops the table of a project that is gone, and no other", async () => {
  const cacheDir = scratchFolder();
  const projects = ["chrome 120", "chrome 90", "chrome 80"].map(projectFor);
  const [gone, kept, last] = projects;
  for (const project of projects) await project.build({ cacheDir });
  fs.rmSync(gone.root, { recursive: true });
  await last.build({ cacheDir, options: { cache: { maxSize: "1kB" } } });

  const store = await Store.open(cacheDir);
  const roots = store.keys("table ").map((key) => store.getJson(key).root);
  await store.close();
  expect(roots).toEqual([last.root, kept.root]);
});
