import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { bundlerApp } from "../observers/bundler-app.ts";
import { storedText } from "../observers/stored.ts";
import { APP, inCi, startServer, stateHolding } from "../shared-cache/team.ts";
import { folderWith } from "../support/command-line.ts";
import { Project } from "../support/project.ts";

/** Every planted secret has this in it, followed by a word that tells where it was planted. */
const planted = (where, round = 1) => `zq7x${where}${round}n4k8w2`;
const leaksIn = (text) => [...new Set(text.match(/.{0,60}zq7x\w*/gi))];

/** Runs commands, and gives all that they printed. */
async function printedBy(culprit, commands) {
  let printed = "";
  for (const command of commands) {
    const { status, stdout, stderr } = await culprit(command);
    expect(status, stderr).toBe(0);
    printed += stdout + stderr;
  }
  return printed;
}

const REPORTS = [
  ["why"],
  ["export"],
  ["export", "--format", "markdown"],
  ["compare", "1", "2", "--html"],
  ["compare", "1", "2", "--json"],
  ["history", "--json"],
];

test("the engine's secrets reach no record, report or line of output", async () => {
  const filesOf = (round) => ({
    ".env": `FROM_FILE=${planted("dotenv", round)}\nUNREAD=${planted("unread", round)}\n`,
    "package.json": {
      config: { apiKey: planted("key", round), database: `postgres://app:${planted("url", round)}/@db/main` },
      scripts: { deploy: `deploy --token ${planted("script", round)}` },
    },
    "culprit.config.mjs": `export default {
      define: { MADE: JSON.stringify(process.env.FOR_CONFIG), API_SECRET: '"${planted("define", round)}"' },
      plugins: [{ use: "./tell.mjs", options: { password: "${planted("option", round)}", args: ["--token", "${planted("args", round)}"] } }],
    };`,
  });
  const app = folderWith({
    ...filesOf(1),
    "tell.mjs": `export default { name: "tell", async transform({ path }, build) {
      if (path !== "src/index.js") return null;
      const config = Object.values(await build.key("package.json", ["config"]));
      const seen = [process.env.FOR_PLUGIN, ...config, ...Object.values(build.pluginOptions), ...Object.values(build.options.define)];
      build.warn("Saw " + seen.join(" ") + " " + (await build.readFile(".env")));
      build.uncacheable("It asks " + seen.join(" "));
      if (process.env.FAIL) throw new Error("Failed with " + seen.join(" "));
    } };`,
    "src/index.js": `import { config } from "../package.json";
      import "https://app:${planted("import")}@127.0.0.1/x.js";
      f(config, process.env.FROM_ENV, process.env.FROM_FILE, MADE, API_SECRET, SET_TOKEN);`,
  });
  const inRound = (round, more = {}) => {
    const env = Object.fromEntries(
      ["FROM_ENV", "FOR_CONFIG", "FOR_PLUGIN"].map((name) => [name, planted(name, round)]),
    );
    const set = ["--set", `define.SET_TOKEN='${planted("set", round)}'`];
    return (args) =>
      app.culprit(/build|forecast|verify/.test(args[0]) ? [...args, ...set] : args, {
        ...env,
        ...more,
      });
  };
  let printed = await printedBy(inRound(1), [["build"]]);
  app.write(filesOf(2));
  printed += await printedBy(inRound(2), [["forecast", "--json"], ["build", "--json"], ...REPORTS]);
  printed += await printedBy(inRound(2), [["why", "package.json#config.apiKey"]]);
  const failed = await inRound(2, { FAIL: "1" })(["verify", "--json"]);
  const misspelt = await app.culprit(["build", `--token=${planted("flag")}`]);

  expect(printed).toMatch(/Saw \[hidden \w+\]/);
  expect(printed).toMatch(/It asks \[hidden \w+\]/);
  expect(failed.stdout).toMatch(/Failed with \[hidden \w+\]/);
  expect(misspelt.stderr).toContain("--token=***");
  fs.rmSync(`${app.root}/.culprit/cache`, { recursive: true });
  expect(leaksIn(printed + failed.stdout + failed.stderr + misspelt.stderr + storedText(app))).toEqual([]);
});

test("a reason for not caching hides a variable that was revealed, or was saved anew during the build", async () => {
  const project = new Project({
    ".env": `SHOWN=${planted("shown")}\nSAVED=${planted("saved")}\n`,
    "tell.mjs": `import fs from "node:fs";
      export default { name: "tell", async transform(_, build) {
        build.uncacheable("It asks " + (await build.env("SHOWN")) + " " + (await build.env("SAVED")));
        const file = new URL(".env", import.meta.url);
        fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(/SAVED=.*/, "SAVED=other"));
      } };`,
    "src/index.js": "f();",
  });
  const plugins = [{ use: "./tell.mjs" }];
  await project.build({ options: { plugins, revealEnv: ["SHOWN"] } });
  const { causes } = await project.build({ options: { plugins } });
  expect(causes.find(({ kind }) => kind === "uncacheable").note).toMatch(/^It asks \[hidden \w+\] \[hidden \w+\]$/);
});

test("nor do those of an observed build", async () => {
  const app = await bundlerApp("webpack", {
    linked: true,
    files: {
      "src/index.js": 'import "./told.js";\nf(MADE, API_SECRET, FLAG, process.env.APP_FLAG);',
      "src/told.js": "f();",
      "tell.cjs": `module.exports = function (code) {
        this.emitWarning(new Error("Saw " + [process.env.FOR_LOADER, require("./package.json").config.token, ...Object.values(this.getOptions())].join(" ")));
        return code;
      };`,
    },
  });
  const build = (round) => {
    app.write(".env", `FROM_FILE=${planted("dotenv", round)}\n`);
    app.editJson("package.json", (manifest) => (manifest.config = { token: planted("key", round) }));
    app.configure(`const fromFile = require("fs").readFileSync(".env", "utf8").trim().split("=")[1];
      const options = { password: "${planted("option", round)}", url: "https://app:${planted("url", round)}@127.0.0.1" };
      config.module.rules = [{ test: /told/, loader: "./tell.cjs", options }];
      config.stats = "none";
      config.plugins.push(new bundler.DefinePlugin({
        MADE: JSON.stringify(fromFile), API_SECRET: '"${planted("define", round)}"',
        FLAG: JSON.stringify(process.argv.at(-1)),
      }));`);
    app.env = { APP_FLAG: planted("env", round), FOR_LOADER: planted("loader", round) };
    const command = ["run", "--json", "--", ...app.command, "--env", `token=${planted("flag", round)}`];
    return printedBy((args) => app.culprit(args), [command]);
  };
  const printed = (await build(1)) + (await build(2)) + (await printedBy((args) => app.culprit(args), REPORTS));
  expect(printed).toMatch(/Saw \[hidden \w+\]/);
  expect(leaksIn(printed + storedText(app))).toEqual([]);
});

const SECRET = planted("frame");

test.each([
  ["package.json", `{\n  "token": "${SECRET}"\n  "name": "app"\n}`],
  ["package.json", `{ "password": ${SECRET} }`],
  ["package.json", `{ "password" "${SECRET}" }`],
  ["package.json", `{ "password": "${SECRET}\n}`],
  ["culprit.config.json", `{ "define": { "API_KEY": "\\"${SECRET}\\"" }, "minfy": true }`],
  ["culprit.config.mjs", `const url = "https://app:${SECRET}@127.0.0.1";\nthrow new Error("Cannot reach " + url);`],
  ["src/index.js", `const apiKey = "${SECRET}";\nconst = 1;\nf({ authorization: "Bearer ${SECRET}" });`],
  ["src/index.js", `f("ghp_${SECRET}${SECRET}"); const = 1;`],
  ["src/index.js", `const token = "${SECRET.repeat(20)}"; const = 1;`],
  ["src/index.js", `const = 1; f("${"-".repeat(78)}${planted("dotenv")}");`],
])("an error in %s hides the secret beside it: %s", async (file, text) => {
  const project = new Project({ "src/index.js": "f(API_KEY);", ".env": `NAME=${planted("dotenv")}`, [file]: text });
  const { errors } = await project.tryBuild();
  expect(JSON.stringify(errors)).toMatch(/\*\*\*|\[hidden/);
  expect(leaksIn(JSON.stringify(errors))).toEqual([]);
});

test("a frame keeps the code that only speaks of secrets, and its caret's place", async () => {
  const lines = [
    'import token from "https://127.0.0.1:8080/@scope/token@1";',
    `const password = "${SECRET}"; const = 1;`,
    "if (token === next) f({ token: process.env.TOKEN, author: `${token}` });",
  ];
  const [{ frame }] = (await new Project({ "src/index.js": lines.join("\n") }).tryBuild()).errors;
  const rows = frame.split("\n").map((row) => row.slice("> 1 | ".length));
  const caret = `${" ".repeat(lines[1].lastIndexOf("="))}^`;
  expect(rows).toEqual([lines[0], lines[1].replace(SECRET, "*".repeat(SECRET.length)), caret, lines[2]]);
});

describe("the shared cache", () => {
  test("is sent no secret, even one whose reading went unseen", async () => {
    const password = planted("password");
    const server = await startServer({ password });
    const modules = ["env", "dotenv", "define", "key", "option", "unseen", "own", "plain"];
    const project = inCi(
      server.url,
      {
        "src/index.js": modules.map((name) => `import "./${name}.js";`).join("\n"),
        ...Object.fromEntries(modules.map((name) => [`src/${name}.js`, `f("${name} module");`])),
        "src/env.js": "f(process.env.FROM_ENV);",
        "src/dotenv.js": "f(process.env.FROM_FILE);",
        "src/define.js": "f(API_SECRET);",
        "src/key.js": 'import { token } from "../package.json"; f(token);',
        ".env": `FROM_FILE=${planted("dotenv")}`,
        "package.json": { token: planted("key") },
        "node_modules/stamp/package.json": { name: "stamp", version: "1.0.0", type: "module", main: "index.js" },
        "node_modules/stamp/index.js": `export default { name: "stamp", transform({ code }, { pluginOptions }) {
          return { code: code + "f(" + JSON.stringify(pluginOptions.token ?? process.env[pluginOptions.variable]) + ");" };
        } };`,
        "culprit.config.json": {
          cache: { remote: { timeout: 60_000 } },
          define: { API_SECRET: `"${planted("define")}"` },
          plugins: [
            { use: "stamp", include: "src/option.js", options: { token: planted("option") } },
            { use: "stamp", include: "src/unseen.js", options: { variable: "GITHUB_TOKEN" } },
            { use: "stamp", include: "src/own.js", options: { variable: "CULPRIT_REMOTE_CACHE" } },
          ],
        },
      },
      { FROM_ENV: planted("env"), GITHUB_TOKEN: planted("unseen") },
    );
    const record = await project.build();
    expect(project.outputs(record)["index.js"].match(/zq7x/g)).toHaveLength(7);
    const sent = [...(await server.contents())].flat().join("\n");
    expect(sent).toContain("plain module");
    expect(leaksIn(sent + JSON.stringify(record))).toEqual([]);
  });

  test.each([
    ["throws", 'throw new Error("Cannot reach " + url);'],
    ["gives a wrong option", "export default { minify: 3, cache: { remote: url } };"],
  ])("has its password kept out of the local cache by a config that %s", async (_, ending) => {
    const secrets = {
      "url.mjs": `export default "redis://:${planted("import")}@127.0.0.1";`,
      ".env": `PASSWORD=${planted("dotenv")}`,
    };
    const project = new Project({ ...APP, "culprit.config.mjs": `import url from "./url.mjs";\n${ending}` });
    for (let saves = 0; saves < 2; saves++) {
      project.edit(secrets);
      expect((await project.tryBuild()).errors).toMatchObject([{ file: "culprit.config.mjs" }]);
      expect(stateHolding(project, "zq7x")).toEqual([]);
    }
  });
});
