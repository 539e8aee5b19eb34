import { expect } from "vitest";
import { Project } from "../support/project.ts";

export const CONFIG = "culprit.config.json";

/** Builds a new project. `out` has each output's text by its name. */
export async function built(files, env = {}) {
  const project = new Project(files);
  project.env = env;
  const record = await project.build();
  return { project, record, out: project.outputs(record) };
}

export async function printedBy(files, env = {}) {
  const { project, record } = await built(files, env);
  return project.printed(record);
}

export async function errorsOf(files) {
  const record = await new Project(files).tryBuild();
  expect(record.status).toBe("failed");
  return record.errors;
}

/** An output's path inside the output folder. */
export function fileOf(record, name) {
  return record.outputs.find((output) => output.name === name).file.replace(/^[^/]+\//, "");
}

/** Whether a build joined wrappers, rather than have esbuild link. */
export function isJoined(project, record) {
  return Object.values(project.outputs(record)).some((text) => text.includes("__culprit.start("));
}
