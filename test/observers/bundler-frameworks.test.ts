// What a framework such as create-react-app does around the bundler.
import { describe, expect, test } from "vitest";
import { LIGHT } from "./advice-steps.ts";
import { bundlerApp, CONFIG } from "./bundler-app.ts";
import { storedText } from "./stored.ts";

const FRAMEWORK = {
  "node_modules/framework/package.json": { name: "framework", version: "1.0.0" },
  "node_modules/framework/index.js": `const read = (file) => require("fs").readFileSync(file, "utf8").split("=")[1];
    process.env.PUBLIC_LOADED = read(".env");
    const values = Object.fromEntries(Object.entries(process.env).filter(([name]) => name.startsWith("PUBLIC_")));
    const all = Object.values(values).sort().join() + read("settings/.env");
    exports.banner = "/* " + all + " */";
    exports.Plugin = class Interpolate {
      replacements = values;
      apply({ hooks }) {
        hooks.thisCompilation.tap("Interpolate", ({ warnings }) => warnings.push(new Error("Using " + all)));
      }
    };`,
  ".env": "PUBLIC_LOADED=hunter2-loaded",
  "settings/.env": "PARSED=hunter2-parsed",
};

test("a script that never closes its compiler is told why there is no cache", { timeout: 300_000 }, async () => {
  const files = { "make.cjs": `require("webpack")(require("./${CONFIG}")).run(() => process.exit());` };
  const app = await bundlerApp("webpack", { linked: true, config: LIGHT, files });
  app.command = [process.execPath, "make.cjs"];
  await app.observe();
  expect((await app.observe()).causes).toMatchObject([
    { name: "empty", note: expect.stringContaining("compiler.close()") },
  ]);
});

test("an installed config that requires package.json is named, with no fix", { timeout: 300_000 }, async () => {
  const files = {
    ...FRAMEWORK,
    "node_modules/framework/build.js": `require(process.cwd() + "/package.json");
      const cache = { type: "filesystem", buildDependencies: { defaultWebpack: [], config: [__filename] } };
      const compiler = require("webpack")({ mode: "development", entry: "./src/foo.js", cache });
      compiler.run(() => compiler.close(() => {}));`,
  };
  const app = await bundlerApp("webpack", { linked: true, files });
  app.command = [process.execPath, "node_modules/framework/build.js"];
  await app.tryObserve();
  app.editJson("package.json", (manifest) => (manifest.version = "2.0.0"));
  const [cause] = (await app.tryObserve()).record.causes;
  expect(cause.note).toContain("framework requires all of package.json");
  expect(cause.fix).toBeUndefined();
});

describe.each(["webpack", "rspack"])("%s", { timeout: 300_000 }, (set) => {
  test("a client that is put in front of every entry, as a dev server's is, is the cause of what it brings", async () => {
    const files = {
      "client.js": 'import "./socket.js";',
      "socket.js": "console.log(1);",
      "make.cjs": `const bundler = require("${set === "rspack" ? "@rspack/core" : "webpack"}");
        const compiler = bundler({ ...require("./${CONFIG}"), name: "web" });
        if (process.argv[2]) new bundler.EntryPlugin(__dirname, "./client.js", { name: undefined }).apply(compiler);
        compiler.run(() => compiler.close(() => {}));`,
    };
    const app = await bundlerApp(set, { linked: true, config: LIGHT, files });
    app.command = [process.execPath, "make.cjs"];
    await app.observe();
    const { stderr } = await app.culprit(["run", "--", ...app.command, "serve"]);
    expect(app.detailed({ id: 2 }).causes).toMatchObject([
      { kind: "option", path: ["entry"], after: ["client.js"], modules: ["client.js", "socket.js"] },
    ]);
    expect(stderr, "the compiler is named").toMatch(/^Rebuilt 2 of .* \(web\)$/m);
    expect((await app.culprit(["history"])).stdout).toContain(`${set} production (web)`);
  });

  test("variables that a package copies are hidden, and are the cause", async () => {
    const app = await bundlerApp(set, {
      linked: true,
      files: FRAMEWORK,
      config: `${LIGHT} const framework = require("framework");
        config.plugins.push(new framework.Plugin(), new bundler.BannerPlugin({ banner: framework.banner, raw: true }));
        config.module.rules[1].options.banner = framework.banner;`,
    });
    await app.observe({ PUBLIC_KEY: "hunter2-first", PUBLIC_GONE: "hunter2-gone" });
    const { causes, warnings } = await app.observe({ PUBLIC_KEY: "hunter2-second", PUBLIC_PIN: "x7Q" });
    expect(causes.map(({ kind, name, change }) => `${kind} ${name} ${change}`).sort()).toEqual([
      "env PUBLIC_GONE removed",
      "env PUBLIC_KEY changed",
      "env PUBLIC_PIN added",
    ]);
    expect(warnings[0].message).toContain("Using [hidden");
    expect(storedText(app)).not.toMatch(/hunter2|"x7Q"/);
  });

  test("a failed build calls no change harmless, and gives no place in a loader's output", async () => {
    const app = await bundlerApp(set, { linked: true, config: LIGHT });
    app.edit({
      ".browserslistrc": null,
      "src/ts/a.ts": '\n\nimport "./absent";\n',
      "src/foo.js": '\nimport "./absent";',
    });
    app.editJson("package.json", (manifest) => (manifest.browserslist = ["chrome 120"]));
    await app.tryObserve();
    app.editJson("package.json", (manifest) =>
      Object.assign(manifest, { browserslist: ["chrome 70"], version: "2.0.0" }),
    );
    const { record } = await app.tryObserve();
    expect(record).toMatchObject({ status: "failed", ignored: [] });
    const lines = Object.fromEntries(record.errors.map(({ file, line }) => [file, line]));
    expect(lines).toStrictEqual({ "src/foo.js": 2, "src/ts/a.ts": undefined });
  });
});
