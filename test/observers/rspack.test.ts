import fs from "node:fs";
import { expect, test } from "vitest";
import { bundlerApp, CONFIG, JS_MODULES, TS_MODULES } from "./bundler-app.ts";

/** The app after its baseline. `step` makes an edit, builds, and checks what was and was not stale. */
async function builtApp(settings = {}) {
  const app = await bundlerApp("rspack", settings);
  const baseline = await app.observe();
  const step = async (edit, { stale = [], ...expected }) => {
    edit();
    const record = await app.observe();
    expect.soft(record, String(edit)).toMatchObject({ stale, ...expected });
    return record;
  };
  return { app, baseline, step, all: baseline.modules.rebuilt };
}

const NOTHING = { modules: { rebuilt: [] }, causes: [] };
const including = (fields) => expect.arrayContaining([expect.objectContaining(fields)]);

test("edits of source files", async () => {
  const { app, baseline, step } = await builtApp();
  expect(baseline.causes).toMatchObject([{ kind: "cache", name: "empty", note: expect.stringContaining("baseline") }]);
  const sources = [...JS_MODULES, ...TS_MODULES, "src/style.css"];
  const edited = (file, verdict) => ({ causes: [{ kind: "file", file, change: "changed", modules: [file], verdict }] });

  await step(() => {}, NOTHING);
  await step(() => app.touch("src/ts/a.ts"), { ...NOTHING, ignored: [{ file: "src/ts/a.ts", why: "same-content" }] });
  await step(() => app.touch(...sources, "package.json", ".babelrc", CONFIG), NOTHING);
  await step(() => app.replace("src/ts/a.ts", "= 0", "= 99"), edited("src/ts/a.ts", "needed"));
  await step(() => app.replace("src/ts/a.ts", "leaf", "LEAF!"), edited("src/ts/a.ts", "needless"));
  await step(() => app.write("src/foo.ts", 'export default "foo.ts";\n'), {
    causes: [{ kind: "file", file: "src/foo.ts", change: "added", modules: ["src/foo.ts"], verdict: "needed" }],
  });
  await step(() => {}, { causes: [{ file: "src/foo.ts", change: "added", verdict: "needless", inferred: true }] });
  await step(() => app.replace("src/style.css", "red", "blue"), {
    causes: including({ kind: "file", file: "src/style.css", modules: expect.arrayContaining(["src/style.css"]) }),
  });

  const used = sources.map((file) => file.replace("foo.js", "foo.ts"));
  const crlf = await step(() => used.forEach((file) => app.write(file, app.read(file).replaceAll("\n", "\r\n"))), {});
  expect(crlf.causes.map(({ file }) => file).sort()).toEqual(used.sort());
  expect(crlf.causes.find(({ file }) => file === "src/ts/b.ts").verdict).toBe("needless");
  expect(app.outputs()).toEqual(await app.coldOutputs());
});

test("edits of package.json", async () => {
  const { app, step } = await builtApp();
  const manifest = (change) => app.editJson("package.json", change);
  const unread = (...path) => ({ ...NOTHING, ignored: [{ kind: "key", path, why: "unread" }] });
  const inferred = (path, fields) => ({
    causes: [{ kind: "key", file: "package.json", path, inferred: true, ...fields }],
  });

  await step(() => manifest((json) => (json.version = "1.0.1")), unread("version"));
  await step(() => manifest((json) => (json.scripts.lint = "x")), unread("scripts", "lint"));
  const reordered = () => Object.fromEntries(Object.entries(JSON.parse(app.read("package.json"))).reverse());
  await step(() => app.write("package.json", reordered()), { ...NOTHING, ignored: [{ why: "same-content" }] });
  await step(
    () => manifest((json) => (json.imports["#impl"] = "./src/implB.js")),
    inferred(["imports", "#impl"], { before: "./src/implA.js", modules: ["src/implB.js"], verdict: "needed" }),
  );
  await step(
    () => manifest((json) => (json.browser["./src/plat.js"] = "./src/platB.js")),
    inferred(["browser", "./src/plat.js"], { after: "./src/platB.js", modules: ["src/platB.js"], verdict: "needed" }),
  );
  await step(() => manifest((json) => (json.sideEffects = ["*.css"])), inferred(["sideEffects"], { modules: [] }));
  await step(
    () => manifest((json) => (json.type = "module")),
    inferred(["type"], {
      modules: JS_MODULES.filter((file) => !file.includes("effect")).map((file) => file.replace("A.js", "B.js")),
    }),
  );
});

test("edits of the config and its variables", async () => {
  const { app, step, all } = await builtApp();
  const dropped = (fields) => ({ modules: { rebuilt: all }, causes: including(fields) });

  await step(() => app.configure("// A note."), {
    causes: [{ kind: "file", file: CONFIG, modules: all, verdict: "needless" }],
  });
  const two = await step(() => (app.configure("// Another."), app.replace("build/helper.cjs", "2022", "2018")), {
    modules: { rebuilt: all },
  });
  const { triggers } = two.causes.find((cause) => cause.triggers);
  expect(triggers.map(({ file }) => file).sort()).toEqual(["build/helper.cjs", CONFIG]);
  await step(
    () => app.replace(CONFIG, "a.example", "b.example"),
    dropped({ path: ["define", "API_URL"], after: '"https://b.example"', verdict: "partly-needless" }),
  );
  await step(() => (app.env.APP_FLAG = "switched-on"), {
    causes: [{ kind: "env", name: "APP_FLAG", modules: ["src/api.js"], verdict: "needed" }],
  });
  await step(() => (app.env.NEWDEF = "yes"), {
    causes: [{ kind: "option", path: ["define", "UNUSED"], change: "added", modules: all, verdict: "needless" }],
  });
  await step(() => (app.env.CV = "second"), {
    causes: [{ kind: "option", path: ["cache", "version"], modules: all, verdict: "needless" }],
  });
  await step(() => (app.env.RULE = "yes"), NOTHING);
  await step(() => app.move(), { causes: [{ kind: "cache", name: "moved", modules: all }] });
});

test("Babel's config, installed packages, and a config that requires package.json", async () => {
  const { app, step, all } = await builtApp({ config: 'require("./package.json").version;' });
  const bumped = (name, file) => ({ causes: [{ kind: "package", name, after: "9.9.9", modules: [file] }] });

  await step(() => app.write(".babelrc", { presets: [["@babel/preset-env", { targets: "ie 11" }]] }), {
    causes: [{ kind: "key", file: ".babelrc", modules: JS_MODULES, verdict: "partly-needless" }],
  });
  await step(() => app.bump("ms"), bumped("ms", "node_modules/ms/index.js"));
  await step(() => app.bump("dayjs"), bumped("dayjs", "node_modules/dayjs/dayjs.min.js"));
  await step(() => app.editJson("package.json", (json) => (json.scripts.lint = "x")), {
    causes: [{ kind: "key", path: ["scripts", "lint"], modules: all, verdict: "needless", fix: expect.any(String) }],
  });
});

test("the four edits that Rspack misses are called stale, and are", async () => {
  const { app, step } = await builtApp();
  const stale = [];
  const missed = async (edit, warning) => {
    const before = await app.coldOutputs();
    stale.push(expect.objectContaining({ ...warning, fix: expect.any(String) }));
    const record = await step(edit, { modules: { rebuilt: [] }, stale: expect.arrayContaining(stale) });
    expect(record.stale).toHaveLength(stale.length);
    expect(await app.coldOutputs()).not.toEqual(before);
  };

  await missed(() => (app.env.ES_TARGET = "es2018"), { modules: TS_MODULES });
  await missed(() => app.replace("tsconfig.json", "true", "false"), {
    file: "tsconfig.json",
    path: ["compilerOptions", "useDefineForClassFields"],
    modules: TS_MODULES,
  });
  await missed(() => app.write(".browserslistrc", "chrome 60\n"), { file: ".browserslistrc", modules: JS_MODULES });
  const ms = "node_modules/ms/index.js";
  await missed(() => app.replace(ms, "var s = 1000", "var s = 1001"), { file: ms, modules: [ms] });
});

test("context modules, uncacheable loaders, errors, and a cache that others used or deleted", async () => {
  const { app, step } = await builtApp({
    files: {
      "src/index.js": 'require.context("./pages", true, /\\.js$/);\nrequire("../build/moody.cjs!./foo.js");\n',
      "src/pages/a.js": "export default 1;\n",
      "build/moody.cjs": "module.exports = function (source) { this.cacheable(false); return source; };\n",
    },
  });
  await step(() => {}, {
    causes: [{ kind: "uncacheable", name: expect.stringContaining("moody"), modules: ["src/foo.js"] }],
  });
  await step(() => app.write("src/pages/b.js", "export default 2;\n"), {
    causes: including({ kind: "glob", file: "src/pages/b.js", modules: ["src/pages", "src/pages/b.js"] }),
  });

  app.write("src/pages/a.js", "let = = 1;\n");
  expect(await app.tryObserve()).toMatchObject({
    status: 1,
    record: { status: "failed", errors: [{ file: "src/pages/a.js" }] },
  });
  await step(() => app.write("src/pages/a.js", "export default 3;\n"), {
    causes: including({ file: "src/pages/a.js" }),
  });

  app.write("src/pages/a.js", "export default 4;\n");
  await app.unobserved();
  expect(app.counted()).toEqual(["src/foo.js", "src/pages/a.js"]);
  await step(() => {}, { causes: including({ kind: "cache", name: "unobserved" }) });
  await step(() => fs.rmSync(app.path("node_modules/.cache"), { recursive: true }), {
    causes: [{ kind: "cache", name: "cleared" }],
  });

  app.configure('throw new Error("No such luck");');
  expect(await app.tryObserve()).toMatchObject({
    record: { status: "failed", errors: [{ file: CONFIG, message: expect.stringContaining("No such luck") }] },
  });
});

test.each([
  [
    "required",
    "build.cjs",
    'const { rspack } = require("@rspack/core");\nconst config = require("./webpack.config.cjs");',
  ],
  ["imported", "build.mjs", 'import { rspack } from "@rspack/core";\nimport config from "./webpack.config.cjs";'],
])("its JavaScript API, %s", async (_how, file, head) => {
  const app = await bundlerApp("rspack", { files: { [file]: `${head}\nrspack(config, () => {});\n` } });
  app.command = [process.execPath, file];
  await app.observe();
  app.replace("src/ts/b.ts", "= 0", "= 1");
  expect(await app.observe()).toMatchObject({ causes: [{ kind: "file", file: "src/ts/b.ts" }] });
});

/** A watcher that has made its first build, and what gives its next: it may wake for nothing. */
async function watchedApp(mode) {
  const app = await bundlerApp("rspack", { config: 'config.entry = ["./src/ts/a.ts", "./src/ts/b.ts"];' });
  const { next } = app.watch(undefined, { MODE: mode });
  await next();
  const nextRebuild = async () => {
    const record = await next();
    return record.modules.rebuilt.length > 0 ? record : nextRebuild();
  };
  return { app, nextRebuild };
}

test("a watcher gets a record for each build", async () => {
  const { app, nextRebuild } = await watchedApp("development");
  app.replace("src/ts/a.ts", "= 0", "= 1");
  expect(await nextRebuild()).toMatchObject({
    modules: { rebuilt: ["src/ts/a.ts"] },
    causes: [{ kind: "file", file: "src/ts/a.ts", verdict: "needed" }],
    stale: [],
  });
  app.touch("src/ts/b.ts");
  expect((await nextRebuild()).causes).toEqual(
    including({ file: "src/ts/b.ts", byTimestamp: true, verdict: "needless" }),
  );
});

test("a watcher in production mode is told why it compiles everything", async () => {
  const { app, nextRebuild } = await watchedApp("production");
  app.replace("src/ts/a.ts", "= 0", "= 1");
  const { causes } = await nextRebuild();
  expect(causes).toEqual(
    including({ name: "disabled", modules: ["src/ts/b.ts"], note: expect.stringContaining("development") }),
  );
});
