import { createRequire } from "node:module";
import path from "node:path";
import { build } from "esbuild";

/** Bundles the suite into the extension's folder, where VS Code lets it use the extension's API, and gives its path. */
export async function bundleSuite(extensionFolder) {
  const outfile = path.join(extensionFolder, ".cache/api-suite.cjs");
  const mocha = createRequire(import.meta.url).resolve("mocha");
  await build({
    entryPoints: [path.join(import.meta.dirname, "suite.ts")],
    outfile,
    bundle: true,
    platform: "node",
    external: ["vscode"],
    plugins: [
      {
        name: "mocha",
        setup: (bundler) => bundler.onResolve({ filter: /^mocha$/ }, () => ({ path: mocha, external: true })),
      },
    ],
  });
  return outfile;
}
