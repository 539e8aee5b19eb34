import { expect, test } from "vitest";
import { bundlerApp } from "../observers/bundler-app.ts";
import { folderWith } from "../support/command-line.ts";

const failing = (reason) => ({ status: 1, stderr: expect.stringMatching(reason) });

test("build fails on needless work and on too much work, and never for an edited comment", async () => {
  const targeting = (browserslist) => ({ "package.json": { browserslist } });
  const app = folderWith({
    ...targeting("chrome 120"),
    "culprit.config.json": { sourceMap: false },
    "src/index.js": 'import "./a.js";',
    "src/a.js": "console.log(1); // one",
  });
  const guarded = (...more) => app.culprit(["build", "--fail-on", "needless,stale", ...more]);
  expect(await guarded("--max-rebuilt", "1")).toMatchObject(failing(/--max-rebuilt 1: 2 modules were rebuilt/));

  app.write({ "src/a.js": "console.log(1); // two" });
  const edited = await guarded("--max-rebuilt", "1", "--json");
  expect(JSON.parse(edited.stdout).causes).toMatchObject([{ file: "src/a.js", verdict: "needless" }]);
  expect(edited).toMatchObject({ status: 0, stderr: "" });

  app.write(targeting("chrome 119"));
  expect(await guarded()).toMatchObject(failing(/--fail-on needless: package.json › browserslist rebuilt 2 modules/));
  for (const wrong of [
    ["--fail-on", "slow"],
    ["--max-rebuilt", "-1"],
  ]) {
    expect(await guarded(...wrong)).toMatchObject({ status: 2, stderr: expect.stringContaining("It takes") });
  }
});

test("run keeps a failed command's status, and does not pass a build that it never saw", async () => {
  const app = folderWith();
  const exiting = (status) =>
    app.culprit(["run", "--max-rebuilt", "0", "--", process.execPath, "-e", `process.exit(${status})`]);
  expect(await exiting(7)).toMatchObject({ status: 7, stderr: expect.not.stringContaining("Check failed") });
  expect(await exiting(0)).toMatchObject(failing(/no build was observed/));
});

test("run fails on stale output and on a mere timestamp, and not for an edited comment", async () => {
  const app = await bundlerApp("webpack", {
    linked: true,
    files: {
      "src/main.mjs": "console.log(1); // one\n",
      "build/loader.cjs": 'module.exports = (code) => code.replace(/\\/\\/.*/, "") + process.env.BANNER;',
    },
    config: `config.entry = "./src/main.mjs";
config.mode = "development";
config.module.rules = [{ test: /main/, loader: path.resolve("build/loader.cjs") }];`,
  });
  const guarded = (BANNER = "'the first'") =>
    app.culprit(["run", "--json", "--fail-on", "needless,stale", "--", ...app.command], { BANNER });
  expect((await guarded()).status).toBe(0);
  app.write("src/main.mjs", "console.log(1); // two\n");
  const edited = await guarded();
  expect(JSON.parse(edited.stdout).causes).toMatchObject([{ file: "src/main.mjs", verdict: "needless" }]);
  expect(edited.status).toBe(0);
  app.touch("src/main.mjs");
  expect(await guarded()).toMatchObject(failing(/--fail-on needless: src\/main.mjs rebuilt 1 module/));
  expect(await guarded("'the second'")).toMatchObject(
    failing(/--fail-on stale: 1 module may be stale under variable BANNER/),
  );
});
