// Packs the built dist/ as a VS Code extension: node scripts/package.mjs [--target linux-arm64] [--out FILE]
import { execSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";

const MAX_MEGABYTES = 15;
const TARGET = /^(linux|alpine|darwin|win32)-(x64|arm64)$/;
const LIBC = { linux: "glibc", alpine: "musl" };

const root = path.resolve(import.meta.dirname, "..");
const readJson = (name) => JSON.parse(fs.readFileSync(path.join(root, name), "utf8"));

function thisTarget() {
  const isMusl = process.platform === "linux" && !process.report.getReport().header.glibcVersionRuntime;
  return `${isMusl ? "alpine" : process.platform}-${process.arch}`;
}

/** Fills a folder with what the extension needs at run time, native packages for the target included. */
function stage(folder, target) {
  const { workspaces: _workspaces, scripts: _scripts, devDependencies: _dev, ...manifest } = readJson("package.json");
  fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify(manifest, null, 2));
  // With the lockfile, npm installs the very versions that were tested.
  for (const name of ["dist", "LICENSE", "README.md", ".vscodeignore", "package-lock.json", "media"]) {
    const source = path.join(root, name);
    if (fs.existsSync(source)) fs.cpSync(source, path.join(folder, name), { recursive: true });
  }
  const [, system, cpu] = TARGET.exec(target);
  const platform = LIBC[system] ? `--os=linux --libc=${LIBC[system]}` : `--os=${system}`;
  execSync(`npm install --ignore-scripts --prefer-offline --no-audit --no-fund ${platform} --cpu=${cpu}`, {
    cwd: folder,
    stdio: ["ignore", "ignore", "inherit"],
  });
}

async function pack(target, file) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "culprit-vsix-")));
  try {
    stage(folder, target);
    await createVSIX({
      cwd: folder,
      packagePath: file,
      target,
      useYarn: false,
      allowMissingRepository: true,
      rewriteRelativeLinks: false,
    });
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

const { values } = parseArgs({ options: { target: { type: "string" }, out: { type: "string" } } });
const target = values.target ?? thisTarget();
if (!TARGET.test(target)) fail(`"${target}" is no target. Use linux, alpine, darwin or win32, with -x64 or -arm64.`);
if (!fs.existsSync(path.join(root, "dist/extension.cjs"))) fail('Culprit is not built: run "npm run build" first.');

const file = path.resolve(values.out ?? path.join(root, values.target ? `culprit-${target}.vsix` : "culprit.vsix"));
await pack(target, file);
const megabytes = fs.statSync(file).size / 1e6;
if (megabytes > MAX_MEGABYTES) fail(`${file} has ${megabytes.toFixed(1)} MB, over the limit of ${MAX_MEGABYTES} MB.`);
