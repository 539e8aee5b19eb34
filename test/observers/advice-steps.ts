import { expect } from "vitest";
import { CONFIG, TS_MODULES } from "./bundler-app.ts";

/** For the config: leaves out Babel and CSS, which are slow to load. */
export const LIGHT = `config.entry = ${JSON.stringify([...TS_MODULES, "src/foo.js"].map((file) => `./${file}`))};
config.module.rules = config.module.rules.filter((rule) => rule.loader !== "babel-loader");
config.optimization.sideEffects = false;`;

/** Makes a record's `edit` as the editor would. */
export function makeEdit(app, { edit }) {
  const text = app.read(edit.file);
  expect(text.split(edit.find)).toHaveLength(2);
  app.write(
    edit.file,
    text.replace(edit.find, () => edit.replacement),
  );
}

/** The piece of code in a `fix` that starts so. */
export function printed({ fix }, start) {
  const code = [...fix.matchAll(/`([^`]+)`/g)].map(([, piece]) => piece).find((piece) => piece.startsWith(start));
  expect(code, fix).toBeDefined();
  return code;
}

/** Adds code to the app's config, after what was added before. */
export function addToConfig(app, code) {
  const last = "if (process.env.COLD)";
  app.write(
    CONFIG,
    app.read(CONFIG).replace(last, () => `{ const fs = require("fs"); ${code} }\n${last}`),
  );
}

/** Builds, and proves by a build with no cache that the output is stale. Gives the record. */
export async function provenStale(app, env = {}) {
  const record = await app.observe(env);
  expect(app.outputs()).not.toEqual(await app.coldOutputs(env));
  return record;
}

/** Builds, and expects these modules to be compiled and no alarm. */
export async function mended(app, modules, env = {}) {
  const record = await app.observe(env);
  expect(record.stale).toEqual([]);
  expect(record.modules.rebuilt).toEqual(expect.arrayContaining(modules));
}
