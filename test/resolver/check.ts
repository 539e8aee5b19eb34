import { expect } from "vitest";
import { Project } from "../support/project.ts";

/** Modules that each print their own path. */
export const printing = (...files) => Object.fromEntries(files.map((file) => [file, `console.log("${file}");`]));

export const importing = (...specifiers) => ({
  "src/index.ts": specifiers.map((specifier) => `import "${specifier}";`).join("\n"),
});

/** `key package.json exports/./import`, `option alias/lib`, `file src/a.ts`. */
export const causesOf = (record) =>
  record.causes.map(({ kind, file, path, name }) =>
    [kind, kind === "option" ? "" : (name ?? file), path?.join("/")].filter(Boolean).join(" "),
  );

/** The modules of a build, less its entry. */
export const reachedBy = (project, record) =>
  project.detailed(record).graph.modules.flatMap(({ path, entry }) => (entry ? [] : path));

/**
 * Builds, makes an edit that must redo nothing, and then one that must lead the imports elsewhere
 * for the given cause, compiling only the modules that are new.
 */
export async function checkResolving({ files, links = {}, before, harmless, edit = {}, relink = {}, after, cause }) {
  const project = new Project(files);
  for (const [file, target] of Object.entries(links)) project.link(file, target);
  expect(reachedBy(project, await project.build()).sort()).toEqual(before);
  if (harmless) {
    project.edit(harmless);
    expect(await project.build()).toMatchObject({ causes: [], modules: { rebuilt: [] } });
  }
  for (const [file, target] of Object.entries(relink)) project.link(file, target);
  const record = await project.rebuild(edit);
  expect(reachedBy(project, record).sort()).toEqual(after);
  expect(record.modules.rebuilt.toSorted()).toEqual(after.filter((module) => !before.includes(module)));
  expect(causesOf(record)).toEqual([cause]);
}

export async function errorOf(project, settings = {}) {
  const { errors } = await project.tryBuild(settings);
  expect(errors).toHaveLength(1);
  return errors[0];
}
