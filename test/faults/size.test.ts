import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { buildWith } from "../../engine/src/build/build.ts";
import { Resident } from "../../engine/src/build/resident.ts";
import { Random } from "../property/random.ts";
import { App, CACHE, countOf, MODULES } from "./rig.ts";

const EDITS = countOf("FAULT_EDITS", 60);

function bytesIn(folder) {
  const stats = fs.readdirSync(folder).map((name) => fs.statSync(path.join(folder, name)));
  return stats.reduce((sum, { size, blocks }) => sum + Math.max(size, blocks * 512), 0);
}

test(
  `cache.maxSize holds on disk after each of ${EDITS} edits, and costs neither mode a rebuild`,
  { timeout: 300_000 + EDITS * 2_000 },
  async () => {
    const random = new Random(1);
    const app = new App({ "culprit.config.json": { cache: { maxSize: "1.5MB" } } });
    const resident = new Resident();
    const unbuilt = { production: new Set(), development: new Set() };
    for (const mode of Object.keys(unbuilt)) await app.build({ mode, outDir: mode });
    const sizes = [];
    for (let edit = 0; edit < EDITS; edit++) {
      const imports = random.chance(20) ? `import "./m${MODULES - 1}.js";` : "";
      const file = app.change(
        1 + random.below(MODULES - 2),
        `${imports}console.log("${"x".repeat(random.below(3_000))}");`,
      );
      for (const files of Object.values(unbuilt)) files.add(file);
      const mode = random.pick(Object.keys(unbuilt));
      const settings = { root: app.root, env: {}, mode, outDir: mode };
      const record = await buildWith(settings, random.chance(50) ? resident : new Resident());
      expect(record).toMatchObject({ status: "ok", warnings: [] });
      expect(record.causes.map((cause) => cause.file).sort()).toEqual([...unbuilt[mode]].sort());
      unbuilt[mode].clear();
      sizes.push(bytesIn(app.path(CACHE)));
    }
    expect(Math.max(...sizes)).toBeLessThanOrEqual(1.5e6);
    expect(sizes.filter((size, index) => size < sizes[index - 1]).length).toBeGreaterThan(1);
    for (const mode of Object.keys(unbuilt)) {
      await app.build({ mode, outDir: mode });
      await app.expectCleanOutput({ mode, outDir: mode });
    }
  },
);

test("a lower limit shrinks the file at once", async () => {
  const app = new App();
  for (let edit = 0; edit < 5; edit++)
    await app.rebuild({ "src/m1.js": `console.log("${String(edit).repeat(60_000)}");` });
  expect(bytesIn(app.path(CACHE))).toBeGreaterThan(1e6);
  await app.rebuild({ "src/m1.js": "", "culprit.config.json": { cache: { maxSize: "500KB" } } });
  expect(bytesIn(app.path(CACHE))).toBeLessThanOrEqual(5e5);
});

test("the last build's results stay where they fit the limit, though with little room", async () => {
  const app = new App({ "src/m2.js": `console.log("${"x".repeat(500_000)}");` });
  await app.build();
  const limit = Math.round(bytesIn(app.path(CACHE)) * 1.2);
  const settings = { options: { cache: { maxSize: `${Math.floor(limit / 1024)}KB` } } };
  for (let edit = 0; edit < 3; edit++) {
    const file = app.change(1);
    expect((await app.build(settings)).modules.rebuilt).toEqual([file]);
    expect(bytesIn(app.path(CACHE))).toBeLessThanOrEqual(limit);
  }
});
