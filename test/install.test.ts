import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderWith, run } from "./support/command-line.ts";
import { installedTools } from "./support/tools.ts";
import { CHECKOUT } from "./support/workspace-folder.ts";

const GENERATED = /^(node_modules|dist|\.git|\.cache|\.culprit)$|\.(vsix|tgz)$/;
const { CI, CULPRIT_OTHER_NODE, INSTALL_ON_EACH_NODE } = process.env;

const NODES = [process.execPath, ...(CULPRIT_OTHER_NODE ? [CULPRIT_OTHER_NODE] : [])].map((program) => ({
  folder: path.dirname(path.resolve(program)),
  major: parseInt(execFileSync(program, ["--print", "process.versions.node"], { encoding: "utf8" })),
}));
/** Each install is run on both Nodes, but made by one, as installing takes most of the time. */
const installers = (index) => (INSTALL_ON_EACH_NODE ? NODES : [NODES.at(index)]);

const APP = {
  "package.json": { name: "app", private: true, type: "module", scripts: { build: "webpack --mode development" } },
  "tsconfig.json": '{ /* A comment takes a parser from the dependencies. */ "compilerOptions": {} }',
  // A script config takes the worker thread, and shows which Node ran.
  "culprit.config.mjs": "export default { define: { MAJOR: String(parseInt(process.versions.node)) } };",
  "src/index.ts": "declare const MAJOR: number;\nconsole.log(MAJOR);\n",
  "webpack.config.js": `export default {
    entry: "./page.js", cache: { type: "filesystem" }, output: { path: import.meta.dirname + "/packed" } };`,
  "page.js": "console.log('page');",
  "use.mts": `
    import { build, watch, type BuildRecord } from "culprit/engine";
    import { CulpritPlugin } from "culprit/webpack";
    const record: BuildRecord = await build({ mode: "development" });
    // @ts-expect-error: an unresolved type would be "any", and accept this.
    const wrong: string = record.modules.total;
    // @ts-expect-error: likewise.
    const name: number = CulpritPlugin.name;
    const watcher = await watch({ onError: (error) => console.log(error) }, ({ status }) => {
      console.log(record.status, wrong, name, status);
      void watcher.close();
    });`,
};

let scratch, tools, tarball, gitUrl;

/** Runs a program as a user would who has this Node, and its npm, first on PATH. */
function shell(node, cwd, ...binFolders) {
  const env = {
    // The checkout's own programs, which `npm test` puts on PATH, are no user's.
    PATH: [node.folder, ...binFolders, ...process.env.PATH.split(path.delimiter)]
      .filter((folder) => !folder.startsWith(path.join(CHECKOUT, "node_modules")))
      .join(path.delimiter),
    // As variables, these also reach the npm that prepares a git dependency.
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_update_notifier: "false",
  };
  return async (program, ...args) => {
    const { status, stdout, stderr } = await run(program, args, { cwd, env });
    expect(status, `On Node ${node.major}: ${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
    return stdout;
  };
}

beforeAll(async () => {
  scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "culprit-install-")));
  tools = path.join(await installedTools("webpack"), "node_modules/.bin");

  // Packing rebuilds dist/, which other tests are running, so it is done on a copy.
  const copy = path.join(scratch, "culprit");
  const filter = (file) => file === CHECKOUT || !GENERATED.test(path.basename(file));
  fs.cpSync(CHECKOUT, copy, { recursive: true, filter });
  const inCopy = shell(NODES[0], copy);
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  await inCopy("git", "init", "--quiet");
  await inCopy("git", "add", "--all");
  await inCopy("git", ...author, "commit", "--quiet", "--message", "Copy the checkout");
  gitUrl = `git+${pathToFileURL(copy).href}`;

  fs.symlinkSync(path.join(CHECKOUT, "node_modules"), path.join(copy, "node_modules"), "junction");
  await inCopy("npm", "pack", "--pack-destination", scratch);
  tarball = path.join(
    scratch,
    fs.readdirSync(scratch).find((name) => name.endsWith(".tgz")),
  );
});

afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

/** `culprit build` and `culprit run`, from the `culprit` in `bin`. */
async function useCommands(app, node, bin) {
  for (const state of [".culprit", "dist", "node_modules/.cache"])
    fs.rmSync(path.join(app.root, state), { recursive: true, force: true });
  const inApp = shell(node, app.root, bin, tools);
  const culprit = async (command, ...args) =>
    JSON.parse(await inApp(path.join(bin, "culprit"), command, "--json", ...args));

  const { outputs } = await culprit("build");
  expect(await inApp("node", outputs.find(({ entry }) => entry).file)).toBe(`${node.major}\n`);
  expect(await culprit("build")).toMatchObject({ id: 2, modules: { total: 1, rebuilt: [] } });
  expect(await culprit("run", "--", "npm", "run", "build")).toMatchObject({
    tool: "webpack",
    status: "ok",
    modules: { rebuilt: ["page.js"] },
  });
}

async function installInApp(installer, source) {
  const app = folderWith(APP);
  const inApp = shell(installer, app.root);
  await inApp("npm", "install", "--save-dev", source);
  expect(app.has("node_modules/culprit/dist/record.schema.json")).toBe(true);
  const tsc = path.join(CHECKOUT, "node_modules/typescript/bin/tsc");
  await inApp("node", tsc, "--ignoreConfig", "--strict", "--module", "nodenext", "use.mts");
  for (const node of NODES) {
    await useCommands(app, node, path.join(app.root, "node_modules/.bin"));
    expect(await shell(node, app.root)("node", "use.mjs")).toBe("ok 1 CulpritPlugin ok\n");
  }
}

test.runIf(CI || CULPRIT_OTHER_NODE)("CULPRIT_OTHER_NODE names a Node of another version, as CI must have it", () => {
  expect(new Set(NODES.map(({ major }) => major)).size).toBe(2);
});

test.each(installers(0))(
  "installed from the tarball by Node $major, the commands and the typed engine work on each Node",
  (installer) => installInApp(installer, tarball),
);

test.each(installers(-1))(
  "installed from a git URL by Node $major, the commands and the typed engine work on each Node",
  (installer) => installInApp(installer, gitUrl),
  600_000,
);

test.each(installers(-1))("installed globally by Node $major, the commands work on each Node", async (installer) => {
  const [app, prefix] = [folderWith(APP), folderWith().root];
  await shell(installer, app.root)("npm", "install", "--global", "--prefix", prefix, tarball);
  for (const node of NODES) await useCommands(app, node, path.join(prefix, "bin"));
});
