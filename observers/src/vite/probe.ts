import fs from "node:fs";
import path from "node:path";
import { withSlashes } from "@culprit/engine/paths";
import type { Link, Probe } from "../preload/probe.ts";
import { watchOptimizer } from "./optimizer.ts";

const KNOWN_VERSIONS = /^[78]\./;
let isSettled = false;

export const viteProbe: Probe = {
  start(link) {
    const [, script = "", ...args] = process.argv;
    if (!/^vite(\.js)?$/.test(path.basename(script))) return;
    const bin = fs.realpathSync(script);
    if (!withSlashes(bin).endsWith("/bin/vite.js")) return;
    isSettled = true;
    link.leave();
    if (args.includes("build")) {
      link.remark("`vite build` keeps no cache and compiles everything each time, so there is nothing to explain.");
    } else observe(path.join(bin, "../../package.json"), link);
  },

  /** Vite is an ES module, which gives no sign of loading. Its bundler's native code does. */
  loaded(file, _exports, link) {
    if (isSettled || !/(rolldown-binding|rollup)\.[\w-]+\.node$/.test(file)) return;
    isSettled = true;
    const { createRequire } = process.getBuiltinModule("node:module");
    const folders = [file, path.resolve("index.js")].flatMap((from) => createRequire(from).resolve.paths("vite") ?? []);
    const manifest = folders.map((folder) => path.join(folder, "vite/package.json")).find(fs.existsSync);
    if (manifest && KNOWN_VERSIONS.test(versionIn(manifest))) observe(manifest, link);
  },
};

function observe(manifest: string, link: Link): void {
  const version = versionIn(manifest);
  if (KNOWN_VERSIONS.test(version)) watchOptimizer(version, link);
  else link.remark(`Vite ${version} ran unobserved: Culprit knows versions 7 and 8.`);
}

function versionIn(manifest: string): string {
  return (JSON.parse(fs.readFileSync(manifest, "utf8")) as { version: string }).version;
}
