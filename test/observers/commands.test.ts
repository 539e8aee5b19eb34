import fs from "node:fs";
import { expect, test } from "vitest";
import { bundlerApp, CONFIG, JS_MODULES } from "./bundler-app.ts";

test("run, forecast, why and history on a webpack project, where each forecast is what the build then does", async () => {
  const app = await bundlerApp();
  const said = async (...args) => (await app.culprit(args)).stdout;
  const forecast = async () => JSON.parse(await said("forecast", "--json"));
  async function foretold() {
    const { modules, causes } = await forecast();
    // css-loader's helpers exist only while a stylesheet is compiled, so no warm build's record knows them.
    const rebuilt = (await app.observe()).modules.rebuilt;
    expect(rebuilt.filter((file) => !file.includes("css-loader/"))).toEqual(modules.rebuilt);
    return causes;
  }

  const first = await app.culprit(["run", "--", "npm", "run", "build"]);
  expect(first.stdout).toContain("compiled");
  expect(first.stderr).toMatch(/^Built \d+ modules[^]*baseline/m);
  app.touch("src/foo.js");
  expect(await said("forecast")).toMatch(/^A build would redo nothing\n {2}From build 1 \(webpack\)/);

  app.replace("src/js/a.js", "0", "1");
  expect(await foretold()).toMatchObject([{ kind: "file", file: "src/js/a.js" }]);
  expect(await said("why", "src/js/a.js")).toMatch(/^src\/js\/a\.js was rebuilt in build 2 because it changed/);
  expect(await said("why", "src/js/b.js")).toContain("webpack reused it");

  app.editJson(".babelrc", (babelrc) => (babelrc.comments = false));
  expect(await foretold()).toMatchObject([{ file: ".babelrc", modules: JS_MODULES }]);
  expect(await said("history")).toMatch(/3 .* webpack production .*\.babelrc/);

  app.replace("tsconfig.json", "true", "false");
  expect(await said("forecast")).toMatch(/may leave stale output[^]*useDefineForClassFields/);
  expect((await app.culprit(["run", "--", ...app.command])).stderr).toMatch(
    /^Reused \d+ modules in .*, and 3 may be stale/,
  );
  expect(await said("why", "tsconfig.json")).toContain("changed, and build 4 reused 3 modules that may be stale.");

  app.write(CONFIG, `${app.read(CONFIG)}// A comment.\n`);
  expect(await foretold()).toMatchObject([{ file: CONFIG }]);

  fs.rmSync(app.path("node_modules/.cache"), { recursive: true });
  expect((await forecast()).causes).toMatchObject([{ kind: "cache", name: "cleared" }]);
});
