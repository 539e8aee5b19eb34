import { expect, test } from "vitest";
import { Project } from "../support/project.ts";

const rootManifest = (more) => ({ name: "root", private: true, workspaces: ["packages/*"], ...more });
const dependency = (folder, version) => ({
  [`${folder}/package.json`]: { name: "dep", version, main: "index.js" },
  [`${folder}/index.js`]: `export default "${version}";`,
});
const hoisted = (project, version) => {
  project.edit(dependency("node_modules/dep", version));
  project.link("node_modules/lib", "packages/lib");
};

/** How each package manager lays out the same workspace. Yarn's is that of its `node-modules` linker. */
const layouts = [
  ["npm", "package-lock.json", hoisted],
  ["Yarn", "yarn.lock", hoisted],
  [
    "pnpm",
    "pnpm-lock.yaml",
    (project, version) => {
      const store = `node_modules/.pnpm/dep@${version}/node_modules/dep`;
      project.edit(dependency(store, version));
      project.link("packages/app/node_modules/dep", store);
      project.link("packages/app/node_modules/lib", "packages/lib");
    },
  ],
];

test.each(layouts)(
  "in a workspace of %s, root files rebuild only what they really change",
  async (_name, lockfile, install) => {
    const project = new Project({
      "package.json": rootManifest(),
      [lockfile]: "{}",
      "packages/app/package.json": { name: "app" },
      "packages/app/src/index.js": 'import lib from "lib";\nimport dep from "dep";\nconsole.log(lib, dep);',
      "packages/lib/package.json": { name: "lib", main: "index.js" },
      "packages/lib/index.js": 'export default "lib";',
    });
    install(project, "1.0.0");
    const build = (files) => {
      project.edit(files);
      return project.build({ root: project.path("packages/app") });
    };
    await build({});

    const harmless = await build({ "package.json": rootManifest({ scripts: { lint: "x" } }), [lockfile]: '{"v":2}' });
    expect(harmless).toMatchObject({
      causes: [],
      ignored: [{ file: "../../package.json", path: ["scripts"], why: "unread" }],
    });

    install(project, "2.0.0");
    const upgraded = await build({ [lockfile]: '{"v":3}' });
    expect(upgraded.causes).toMatchObject([{ kind: "package", name: "dep", before: "1.0.0", after: "2.0.0" }]);
    expect(upgraded.modules.rebuilt).toEqual([expect.stringMatching(/node_modules\/dep\/index\.js$/)]);

    const targeted = await build({
      "package.json": rootManifest({ scripts: { lint: "x" }, browserslist: "chrome 70" }),
    });
    expect(targeted.causes).toMatchObject([{ kind: "key", file: "../../package.json", path: ["browserslist"] }]);
    expect(targeted.modules.rebuilt).toHaveLength(3);
  },
);
