import { exporting, printing, slotPlugin } from "../scenarios/parts.mjs";
import { Project } from "../support/project.ts";

export const SLOT = "export default SLOT;\n";
export const onA = { use: "./slot.mjs", include: "src/a.js" };
export const NOTHING = { rebuilt: [], causes: [] };

/** An app that prints a and b, where a plugin fills a's slot with the value of `expression`. */
export function slotFiles(expression, { prelude = "", options = {}, files = {} } = {}) {
  return {
    "src/index.js": printing("./a.js", "./b.js"),
    "src/a.js": SLOT,
    "src/b.js": exporting("b"),
    "slot.mjs": slotPlugin(expression, prelude),
    "culprit.config.json": { plugins: [onA], ...options },
    ...files,
  };
}

export function slotApp(expression, more = {}) {
  return new Project(slotFiles(expression, more));
}

/** Edits and builds, and gives what a user would look at. */
export async function after(project, files = {}, settings = {}) {
  project.edit(files);
  const record = await project.build(settings);
  return { prints: await project.printed(record), rebuilt: record.modules.rebuilt, causes: record.causes };
}
