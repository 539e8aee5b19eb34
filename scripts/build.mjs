// Bundles every program into dist/.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { writeDeclarations, writeSchemas } from "./describe.mjs";

const root = path.resolve(import.meta.dirname, "..");
const dist = path.join(root, "dist");
const manifest = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));

const common = { absWorkingDir: root, bundle: true, outdir: dist, logLevel: "warning" };
const forNode = {
  ...common,
  platform: "node",
  target: "node20",
  // jsonc-parser's UMD main hides its requires from the bundler.
  mainFields: ["module", "main"],
  external: ["vscode", ...Object.keys(manifest.dependencies)],
};

/** Programs that share lazily loaded chunks, so that a build with nothing to do loads little. */
const programs = {
  cli: "cli/src/main.ts",
  server: "language-server/src/server.ts",
  "build-child": "language-server/src/builds/child.ts",
  "cache-check": "engine/src/store/check-main.ts",
  engine: "engine/src/index.ts",
  recorder: "observers/src/plugin/recorder.ts",
  worker: "engine/src/plugins/worker/main.ts",
  "worker-hooks": "engine/src/plugins/worker/hooks.ts",
};

fs.rmSync(dist, { recursive: true, force: true });
await Promise.all([
  writeDeclarations(dist),
  writeSchemas(dist),
  build({
    ...forNode,
    entryPoints: { extension: "extension/src/extension.ts" },
    // VS Code loads extensions with require.
    format: "cjs",
    outExtension: { ".js": ".cjs" },
  }),
  build({
    ...forNode,
    entryPoints: { preload: "observers/src/preload/main.ts", webpack: "observers/src/plugin/main.ts" },
    // NODE_OPTIONS=--require takes CommonJS, and so does any config.
    format: "cjs",
    outExtension: { ".js": ".cjs" },
  }),
  build({
    ...forNode,
    entryPoints: { observe: "observers/src/preload/entry.ts" },
    // It must not break a build that runs on a Node too old for the preload.
    target: "node12",
    format: "cjs",
    outExtension: { ".js": ".cjs" },
  }),
  build({
    ...common,
    entryPoints: { panel: "webview-ui/src/main.tsx", offline: "webview-ui/src/offline.tsx" },
    format: "iife",
    target: "es2022",
    minify: true,
  }),
  build({
    ...forNode,
    entryPoints: programs,
    format: "esm",
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
    // Bundled CommonJS libraries call require for Node's own modules.
    banner: {
      js: 'import { createRequire as __requireFrom } from "node:module"; const require = __requireFrom(import.meta.url);',
    },
  }),
]);

fs.copyFileSync(path.join(root, "observers/src/plugin/webpack.d.cts"), path.join(dist, "types/webpack.d.cts"));

// Culprit's own code is an input of every build, and a checkout changes it without a new version.
const engineSource = path.join(root, "engine/src");
const identity = createHash("sha256").update(JSON.stringify(manifest.devDependencies));
for (const file of fs.readdirSync(engineSource, { recursive: true }).sort()) {
  if (/(?<!\.test)\.ts$/.test(file)) identity.update(fs.readFileSync(path.join(engineSource, file)));
}
fs.writeFileSync(path.join(dist, "version.txt"), `${manifest.version}+${identity.digest("hex").slice(0, 8)}`);
