import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith, run } from "./support/command-line.ts";
import { CHECKOUT } from "./support/workspace-folder.ts";

const GENERATED = /^(node_modules|dist|\.git|\.cache|\.culprit)$|\.(vsix|tgz)$/;
// As variables, these also reach the npm that prepares a git dependency.
const env = { npm_config_prefer_offline: "true", npm_config_audit: "false", npm_config_fund: "false" };

async function succeed(cwd, program, ...args) {
  const { status, stdout, stderr } = await run(program, args, { cwd, env });
  expect(status, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** Packing rebuilds dist/, which other tests are running, so it is done on a copy. */
function copyOfCheckout() {
  const { root } = folderWith();
  fs.cpSync(CHECKOUT, root, {
    recursive: true,
    filter: (file) => file === CHECKOUT || !GENERATED.test(path.basename(file)),
  });
  return root;
}

async function installAndBuild(source) {
  const app = folderWith({
    "package.json": { name: "app", private: true, type: "module", browserslist: "chrome 120" },
    "tsconfig.json": '{ /* A comment takes a parser from the dependencies. */ "compilerOptions": {} }',
    "src/index.ts": "const answer: number = 42;\nconsole.log(answer);\n",
  });
  await succeed(app.root, "npm", "install", "--save-dev", source);
  const build = async () =>
    JSON.parse(await succeed(app.root, path.join(app.root, "node_modules/.bin/culprit"), "build", "--json"));
  const { outputs } = await build();
  expect(await succeed(app.root, process.execPath, outputs.find(({ entry }) => entry).file)).toBe("42\n");
  expect(await build()).toMatchObject({ id: 2, modules: { total: 1, rebuilt: [] } });
  expect(app.has("node_modules/culprit/dist/record.schema.json")).toBe(true);
  return app;
}

test("installed from the tarball, it builds, and its engine has types", async () => {
  const copy = copyOfCheckout();
  fs.symlinkSync(path.join(CHECKOUT, "node_modules"), path.join(copy, "node_modules"), "junction");
  await succeed(copy, "npm", "pack");
  const tarball = fs.readdirSync(copy).find((name) => name.endsWith(".tgz"));
  const app = await installAndBuild(path.join(copy, tarball));

  app.write({
    "use.mts": `
      import { build, type BuildRecord } from "culprit/engine";
      const record: BuildRecord = await build({ mode: "development" });
      // @ts-expect-error: an unresolved type would be "any", and accept this.
      const wrong: string = record.modules.total;
      console.log(record.status, wrong);`,
  });
  const tsc = path.join(CHECKOUT, "node_modules/typescript/bin/tsc");
  await succeed(app.root, process.execPath, tsc, "--ignoreConfig", "--strict", "--module", "nodenext", "use.mts");
  expect(await succeed(app.root, process.execPath, "use.mjs")).toBe("ok 1\n");
}, 600_000);

test("installed from a git URL, it builds", async () => {
  const copy = copyOfCheckout();
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  await succeed(copy, "git", "init", "--quiet");
  await succeed(copy, "git", "add", "--all");
  await succeed(copy, "git", ...author, "commit", "--quiet", "--message", "Copy the checkout");
  await installAndBuild(`git+${pathToFileURL(copy).href}`);
}, 600_000);
