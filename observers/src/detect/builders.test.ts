import { expect, test } from "vitest";
import { WorkspaceFolder } from "../../../test/support/workspace-folder.ts";
import { builderNamed, findBuilders } from "./builders.ts";

const project = (scripts, files = {}) => new WorkspaceFolder({ "package.json": { scripts }, ...files }).root;

/** The command that runs unasked, or the list that is offered. */
async function found(purpose, scripts, files?) {
  const { all, obvious } = await findBuilders(project(scripts, files), purpose);
  return obvious ? (obvious.command?.join(" ") ?? obvious.name) : all.map(({ name }) => name);
}

const CONFIG = { "webpack.config.js": "" };

test.each([
  [{}, {}, "culprit"],
  [{ build: "tsc", test: "vitest", lint: "eslint webpack" }, {}, "culprit"],
  [{ build: "culprit build" }, {}, "culprit"],
  [{ build: "rimraf dist && cross-env A=1 webpack", dev: "webpack serve" }, {}, "npm run build"],
  [{ build: "node ./node_modules/webpack/bin/webpack.js" }, { "pnpm-lock.yaml": "" }, "pnpm run build"],
  [{ build: "tsc && vite build", dev: "vite", preview: "vite preview" }, {}, "npm run build"],
  [{ build: "turbo run build", lint: "turbo run lint" }, {}, "npm run build"],
  [{ build: "react-scripts build", test: "react-scripts test" }, {}, "npm run build"],
  [{ build: "node scripts/build.js" }, CONFIG, "npm run build"],
  [{}, CONFIG, "webpack"],
  [{ build: "culprit run -- parcel build index.html" }, {}, "parcel build index.html"],
  [{ build: "npm run why", why: "culprit run -- npm run build" }, {}, "culprit"],
  [{ prebuild: "npx culprit verify", build: "webpack" }, CONFIG, "webpack"],
  [{ "pack:app": "rspack build", build: "run-s pack:*" }, {}, ["build", "pack:app", "culprit"]],
  [{ deploy: "webpack && gh-pages -d dist" }, {}, ["deploy", "culprit"]],
  [{ build: "webpack" }, { "culprit.config.json": {} }, ["build", "culprit"]],
])("the build of %j with %j is %j", async (scripts, files, expected) => {
  expect(await found("build", scripts, files)).toEqual(expected);
});

test.each([
  [{ build: "webpack", start: "webpack-dev-server --hot" }, {}, "npm run start"],
  [{ build: "parcel build", dev: "parcel index.html" }, {}, "npm run dev"],
  [{ build: "webpack" }, CONFIG, "webpack --watch"],
  [{ dev: "vite", watch: "vite build -w" }, {}, ["dev", "watch", "culprit"]],
])("the watcher of %j with %j is %j", async (scripts, files, expected) => {
  expect(await found("watch", scripts, files)).toEqual(expected);
});

test("any script can be named, unless it is missing or calls Culprit", async () => {
  const root = project({ make: "./make.sh", loop: "culprit run -- npm run loop" });
  expect((await builderNamed(root, "build", "make")).command).toEqual(["npm", "run", "make"]);
  await expect(builderNamed(root, "build", "loop")).rejects.toThrow('The script "loop" calls Culprit itself');
  await expect(builderNamed(root, "build", "gone")).rejects.toThrow('There is no script "gone"');
});
