import fs from "node:fs";
import path from "node:path";
import { CHECKOUT, installedTools } from "./support.mjs";

const PACKAGES = { esbuild: "esbuild", rspack: "@rspack/core", webpack: "webpack" };
export const PEERS = Object.keys(PACKAGES);
export const CULPRIT_CLI = [process.execPath, path.join(CHECKOUT, "dist/cli.js")];

/** A tool gives the commands that build and watch the app in the current folder. */
export const culprit = {
  name: "Culprit",
  build: (mode) => [...CULPRIT_CLI, "build", "--mode", mode],
  watch: () => [...CULPRIT_CLI, "watch"],
};

export async function peer(id) {
  const folder = id === "esbuild" ? CHECKOUT : await installedTools(id);
  const manifest = path.join(folder, "node_modules", PACKAGES[id], "package.json");
  const script = path.join(import.meta.dirname, "peer.mjs");
  const build = (mode) => [process.execPath, "--max-old-space-size=8000", script, id, folder, mode];
  return {
    id,
    name: id === "rspack" ? "Rspack" : id,
    version: JSON.parse(fs.readFileSync(manifest, "utf8")).version,
    hasNoCache: id === "esbuild",
    build,
    watch: () => [...build("development"), "watch"],
  };
}
