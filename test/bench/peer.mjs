// Builds the app in the current folder: node peer.mjs esbuild|rspack|webpack TOOLS_FOLDER MODE [watch]
// While watching, it prints a line after each build.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const [tool, toolsFolder, mode, watching] = process.argv.slice(2);
const require = createRequire(path.join(toolsFolder, "package.json"));
const { entries } = JSON.parse(fs.readFileSync("bench.json", "utf8"));
const isProduction = mode === "production";
const { API_URL, FEATURE_FLAG } = process.env;
const define = Object.fromEntries(
  Object.entries({ NODE_ENV: mode, API_URL, FEATURE_FLAG }).map(([name, value]) => [
    `process.env.${name}`,
    JSON.stringify(value),
  ]),
);

async function runEsbuild() {
  const esbuild = require("esbuild");
  const options = {
    entryPoints: entries,
    entryNames: isProduction ? "[name]-[hash]" : "[name]",
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    sourcemap: true,
    minify: isProduction,
    loader: { ".ttf": "file" },
    logLevel: "error",
    define,
  };
  if (!watching) return esbuild.build(options);
  // Its own watcher polls, which would add up to seconds. So it is told of each edit.
  const context = await esbuild.context(options);
  const rebuild = () => context.rebuild().then(() => console.log("built"));
  process.stdin.on("data", rebuild);
  return rebuild();
}

function rspackParts() {
  const jsc = {
    target: "es2022",
    parser: { syntax: "typescript", tsx: true },
    transform: { react: { pragma: "h", development: false } },
  };
  return {
    bundler: require("@rspack/core").rspack,
    loader: { loader: "builtin:swc-loader", options: { jsc } },
    own: { cache: { type: "persistent", storage: { type: "filesystem", directory: path.resolve(".cache") } } },
  };
}

function webpackParts() {
  const minimizer = () => [new (require("esbuild-loader").EsbuildPlugin)({ target: "es2022", css: true })];
  return {
    bundler: require("webpack"),
    loader: { loader: require.resolve("esbuild-loader"), options: { target: "es2022" } },
    own: {
      cache: { type: "filesystem", cacheDirectory: path.resolve(".cache") },
      experiments: { css: true },
      ...(isProduction && { optimization: { minimizer: minimizer() } }),
    },
  };
}

function runPack({ bundler, loader, own }) {
  const compiler = bundler({
    mode,
    entry: `./${entries[0]}`,
    devtool: "source-map",
    performance: false,
    output: { publicPath: "/", filename: isProduction ? "[name]-[contenthash].js" : "[name].js" },
    resolve: { extensions: [".tsx", ".ts", ".js"] },
    module: {
      rules: [
        { test: /\.tsx?$/, ...loader },
        { test: /\.css$/, type: "css" },
      ],
    },
    plugins: [new bundler.DefinePlugin(define)],
    ...own,
  });
  const onBuilt = (error, stats) => {
    if (error || stats.hasErrors()) {
      console.error(error ?? stats.toString("errors-only"));
      process.exit(1);
    }
    if (watching) console.log("built");
    else compiler.close(() => {});
  };
  if (watching) compiler.watch({ aggregateTimeout: 0 }, onBuilt);
  else compiler.run(onBuilt);
}

if (tool === "esbuild") await runEsbuild();
else runPack(tool === "rspack" ? rspackParts() : webpackParts());
