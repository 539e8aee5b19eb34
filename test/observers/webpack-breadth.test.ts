import { expect, test } from "vitest";
import { bundlerApp } from "./bundler-app.ts";

const MANY_LOADERS = {
  files: {
    "src/index.js": `import "./look.scss";
import "./look.less";
import logo from "./logo.svg";
import text from "./words.txt";
import { double } from "./typed/double.ts";
import Hello from "./Hello.vue";
import ms from "ms";
console.log(logo, text, double(2), Hello, ms, import("./lazy.js"), import("other/thing"));
`,
    "src/lazy.js": "export default 1;\n",
    "src/exposed.js": "export default 2;\n",
    "src/look.scss": '@use "./colours";\n.a { color: colours.$ink; }\n',
    "src/_colours.scss": "$ink: red;\n",
    "src/look.less": '@import "./sizes.less";\n.b { width: @wide; background: url("./logo.svg"); }\n',
    "src/sizes.less": "@wide: 10px;\n",
    "src/logo.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="1"/>\n',
    "src/words.txt": "one\n",
    "src/typed/double.ts": "export const double = (n: number): number => n * 2;\n",
    "src/Hello.vue":
      '<template><p class="c">{{ word }}</p></template>\n<script setup>const word = "hi";</script>\n<style scoped>.c { color: blue; }</style>\n',
    "src/page.html": "<!doctype html><title>One</title>\n",
    "tsconfig.json": { compilerOptions: { target: "es2022", module: "esnext", types: [] }, include: ["src/typed"] },
  },
  config: `const { VueLoaderPlugin } = require("vue-loader");
const Html = require("html-webpack-plugin");
config.module.rules = [
  { test: /\\.js$/, exclude: /node_modules/, loader: "babel-loader" },
  { test: /\\.ts$/, loader: "ts-loader", options: { transpileOnly: true } },
  { test: /\\.vue$/, loader: "vue-loader" },
  { test: /\\.css$/, use: [Css.loader, "css-loader"] },
  { test: /\\.scss$/, use: [Css.loader, "css-loader", "sass-loader"] },
  { test: /\\.less$/, use: [Css.loader, "css-loader", "less-loader"] },
  { test: /\\.svg$/, type: "asset/resource" },
  { test: /\\.txt$/, type: "asset/source" },
];
config.externals = { vue: "Vue" };
config.output.filename = "[name].[contenthash].js";
config.optimization.splitChunks = { cacheGroups: { vendor: { test: /node_modules/, name: "vendor", chunks: "all", enforce: true } } };
config.plugins.push(
  new VueLoaderPlugin(),
  new Html({ template: "src/page.html" }),
  new bundler.container.ModuleFederationPlugin({
    name: "app",
    exposes: { "./exposed": "./src/exposed.js" },
    remotes: { other: "other@/other.js" },
    shared: { ms: { eager: true } },
  }),
);`,
};

const subjects = (causes) =>
  causes.map(({ kind, file, name, path }) => [kind, name ?? file, ...(path ?? [])].join(" "));

test("each kind of loader and plugin is explained, with no false alarm", async () => {
  const app = await bundlerApp("webpack", MANY_LOADERS);
  await app.observe();
  const rebuild = async () => {
    const record = await app.observe();
    expect(record.stale).toEqual([]);
    return record;
  };

  const idle = await rebuild();
  expect(idle).toMatchObject({ modules: { rebuilt: [] }, causes: [] });
  expect(idle.outputs.filter(({ change }) => change !== "same")).toEqual([]);

  const edits = {
    "src/_colours.scss": ["red", "green", "src/look.scss"],
    "src/sizes.less": ["10px", "20px", "src/look.less"],
    "src/words.txt": ["one", "two"],
    "src/typed/double.ts": ["* 2", "* 3"],
    "src/Hello.vue": ["blue", "black"],
    "src/page.html": ["One", "Two"],
    "src/lazy.js": ["1", "3"],
    "src/exposed.js": ["2", "4"],
  };
  for (const [file, [before, after]] of Object.entries(edits)) app.replace(file, before, after);
  const edited = await rebuild();
  expect(subjects(edited.causes).sort()).toEqual(
    Object.keys(edits)
      .map((file) => `file ${file}`)
      .sort(),
  );
  for (const [file, [, , module = file]] of Object.entries(edits))
    expect(edited.causes.find((cause) => cause.file === file)).toMatchObject({ modules: [module], verdict: "needed" });
  // Hashed names are paired with those of the build before.
  expect(edited.outputs.filter(({ change }) => change === "added" || change === "removed")).toEqual([]);

  app.replace("src/logo.svg", '"1"', '"2"');
  app.replace("tsconfig.json", "es2022", "es5");
  app.bump("ms", "2.1.4");
  const mixed = await rebuild();
  // Babel uses ms, and ts-loader makes its tsconfig.json a build dependency.
  const { triggers } = mixed.causes.find((cause) => cause.triggers);
  expect(subjects(triggers)).toEqual(["package ms", "key tsconfig.json compilerOptions target"]);
  expect(mixed.causes.find(({ file }) => file === "src/logo.svg").modules).toContain("src/logo.svg");

  expect(app.outputs()).toEqual(await app.coldOutputs());
});

const ESM_CONFIG = `import path from "node:path";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { banner } from "./build/banner.mjs";
const file = fileURLToPath(import.meta.url);
const Count = createRequire(file)("./build/count.cjs");
export default {
  mode: "production",
  entry: "./src/foo.js",
  optimization: { minimize: false },
  output: { path: path.resolve(process.env.COLD ? "dist-cold" : "dist"), library: banner },
  cache: !process.env.COLD && { type: "filesystem", buildDependencies: { config: [file] } },
  plugins: [new Count()],
};
`;

test("an ESM config, and a file that it imports, are named when they drop the cache", async () => {
  const files = { "webpack.config.mjs": ESM_CONFIG, "build/banner.mjs": 'export const banner = "one";\n' };
  const app = await bundlerApp("webpack", { files });
  app.command = ["node_modules/.bin/webpack", "-c", "webpack.config.mjs"];
  const first = await app.observe();
  expect(app.detailed(first).snapshot.optionsFile).toBe("webpack.config.mjs");

  app.write("build/banner.mjs", '// A note.\nexport const banner = "one";\n');
  expect(await app.observe()).toMatchObject({
    causes: [{ kind: "file", file: "build/banner.mjs", modules: ["src/foo.js"], verdict: "needless" }],
    stale: [],
  });
  expect(app.outputs()).toEqual(await app.coldOutputs());
});

test("an option that is edited in a TypeScript config is named", async () => {
  const config = "webpack.config.ts";
  const files = {
    [config]: `const Count = require("./build/count.cjs");
const library: string = "one";
export default {
  mode: "production",
  entry: "./src/foo.js",
  optimization: { minimize: false },
  output: { library },
  cache: { type: "filesystem" },
  plugins: [new Count()],
};
`,
    // What ts-node and its kind do.
    "build/register.cjs": `require.extensions[".ts"] = (module, file) => {
  const source = require("fs").readFileSync(file, "utf8");
  module._compile(require("esbuild").transformSync(source, { loader: "ts", format: "cjs" }).code, file);
};
`,
  };
  const app = await bundlerApp("webpack", { files });
  app.command = [process.execPath, "--require", "./build/register.cjs", "node_modules/.bin/webpack", "-c", config];
  await app.observe();

  app.replace(config, '"one"', '"two"');
  expect(await app.observe()).toMatchObject({
    causes: [{ kind: "option", file: config, path: ["output", "library", "name"], before: "one", after: "two" }],
    stale: [],
  });
});
