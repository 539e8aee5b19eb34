import fs from "node:fs";
import { onTestFinished } from "vitest";
import { CacheServer } from "../support/cache-server.ts";
import { Project } from "../support/project.ts";

/** So long that a busy machine is never taken for a slow server. */
export const PATIENT = { timeout: 60_000 };

export const APP = {
  "src/index.js": 'import { a } from "./a.js";\nimport { b } from "./b.js";\nconsole.log(a, b);\n',
  "src/a.js": 'export const a = "first";\n',
  "src/b.js": 'export const b = "second";\n',
};
export const MODULES = Object.keys(APP).sort();

export async function startServer(options = {}) {
  const server = await CacheServer.start(options);
  onTestFinished(() => server.stop());
  return server;
}

/** A fresh clone on a machine whose environment names the server. */
export function checkout(url, files = APP, env = {}) {
  const project = new Project({ "culprit.config.json": { cache: { remote: PATIENT } }, ...files });
  project.env = { CULPRIT_REMOTE_CACHE: url, ...env };
  return project;
}

export const inCi = (url, files = APP, env = {}) => checkout(url, files, { CI: "true", ...env });

/** An app whose modules each import `width` others, `depth` times over. */
export function tree(width, depth, name = "index") {
  const children = depth === 0 ? [] : Array.from({ length: width }, (_, index) => `${name}-${index}`);
  const text = `${children.map((child) => `import "./${child}.js";\n`).join("")}console.log("${name}");\n`;
  return Object.assign({ [`src/${name}.js`]: text }, ...children.map((child) => tree(width, depth - 1, child)));
}

export const warningsOf = (record) => record.warnings.map(({ message }) => message);

/** The files of the local cache and the history that hold a text. */
export function stateHolding(project, text) {
  const files = fs
    .readdirSync(project.path(".culprit"), { recursive: true, encoding: "utf8" })
    .map((file) => `.culprit/${file}`);
  return files.filter((file) => fs.statSync(project.path(file)).isFile() && project.read(file).includes(text));
}
