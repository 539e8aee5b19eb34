import { expect } from "vitest";

/** The text of the entry's stylesheet or script. */
export const css = (project, record) => project.outputs(record)["index.css"];
export const js = (project, record) => project.outputs(record)["index.js"];

/** The causes of a build, each as its kind and what it names. */
export const causesOf = (record) =>
  record.causes.map(({ kind, file, path, name }) => [kind, file ?? name, path?.join(".")].filter(Boolean).join(" "));

export async function errorOf(project) {
  const { errors } = await project.tryBuild();
  expect(errors).toHaveLength(1);
  expect(JSON.stringify(errors)).not.toContain(project.root);
  return errors[0];
}

export async function expectNothingRebuilt(project, files) {
  project.edit(files);
  const record = await project.build();
  expect(record.modules.rebuilt).toEqual([]);
  expect(record.causes).toEqual([]);
}

/** Where the first `text` in an output came from, as `file:line`. */
export async function originOf(project, record, name, text) {
  const { originalPositionFor, TraceMap } = await import("@jridgewell/trace-mapping");
  const outputs = project.outputs(record);
  expect(outputs[`${name}.map`]).not.toContain(project.root.slice(1));
  const before = outputs[name].slice(0, outputs[name].indexOf(text)).split("\n");
  const place = { line: before.length, column: before.at(-1).length };
  const { source, line } = originalPositionFor(new TraceMap(outputs[`${name}.map`]), place);
  return `${source.replace(/^(\.\.\/|[\w-]+:\/*)+/, "")}:${line}`;
}
