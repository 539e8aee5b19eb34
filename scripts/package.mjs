// Packs the built dist/ as a VS Code extension, for this platform, another, or all.
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { writeVsix } from "./vsix.mjs";

const USAGE = "Usage: npm run package -- [--target TARGET] [--out FILE], or npm run package -- --all [--out FOLDER]";
const onBothCpus = (...systems) => systems.flatMap((system) => [`${system}-x64`, `${system}-arm64`]);
const ALL = onBothCpus("linux", "darwin", "win32");
const TARGETS = [...ALL, ...onBothCpus("alpine")];

const root = path.resolve(import.meta.dirname, "..");

function fail(message) {
  console.error(message);
  process.exit(1);
}

function flags() {
  try {
    return parseArgs({ options: { all: { type: "boolean" }, target: { type: "string" }, out: { type: "string" } } })
      .values;
  } catch (error) {
    return fail(`${error.message}\n${USAGE}`);
  }
}

function thisTarget() {
  const isMusl = process.platform === "linux" && !process.report.getReport().header.glibcVersionRuntime;
  return `${isMusl ? "alpine" : process.platform}-${process.arch}`;
}

/** Each target, with its file. */
function wanted({ all, target, out }) {
  // With no `--` before it, npm keeps `--all` for itself, and passes it on as a variable.
  if (all || (process.env.npm_config_all === "true" && process.env.npm_lifecycle_event === "package")) {
    if (target) fail(`Give either --all or --target.\n${USAGE}`);
    return ALL.map((each) => [each, path.resolve(out ?? root, `culprit-${each}.vsix`)]);
  }
  const file = out ?? path.join(root, target ? `culprit-${target}.vsix` : "culprit.vsix");
  return [[target ?? thisTarget(), path.resolve(file)]];
}

const packages = wanted(flags());
if (!fs.existsSync(path.join(root, "dist/extension.cjs"))) fail('Culprit is not built: run "npm run build" first.');
for (const [target, file] of packages) {
  if (!TARGETS.includes(target)) fail(`"${target}" is no target. The targets are ${TARGETS.join(", ")}.`);
  await writeVsix(target, file).catch((error) => fail(`${file}: ${error.message}`));
}
