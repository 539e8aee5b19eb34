import { Project } from "../support/project.ts";
import { exporting, printing, slotPlugin } from "../scenarios/parts.mjs";

export const SLOT = "export default SLOT;\n";
export const onA = { use: "./slot.mjs", include: "src/a.js" };

/** An app that prints a and b, where a plugin fills a's slot with the value of `expression`. */
export function slotApp(expression, { prelude = "", options = {}, files = {} } = {}) {
  return new Project({
    "src/index.js": printing("./a.js", "./b.js"),
    "src/a.js": SLOT,
    "src/b.js": exporting("b"),
    "slot.mjs": slotPlugin(expression, prelude),
    "culprit.config.json": { plugins: [onA], ...options },
    ...files,
  });
}

/** Edits and builds, and gives what a user would look at. */
export async function after(project, files = {}, settings = {}) {
  project.edit(files);
  const record = await project.build(settings);
  return { prints: await project.printed(record), rebuilt: record.modules.rebuilt, causes: record.causes };
}

export const NOTHING = { rebuilt: [], causes: [] };
