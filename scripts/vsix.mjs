// Makes one platform's .vsix from the built dist/.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import spawn from "cross-spawn";

const MAX_MEGABYTES = 15;
const LIBC = { linux: "glibc", alpine: "musl" };

const root = path.resolve(import.meta.dirname, "..");

function platformOf(target) {
  const [system, cpu] = target.split("-");
  return { system: system in LIBC ? "linux" : system, cpu, libc: LIBC[system] };
}

/** Fills a folder with what the extension needs at run time. */
function stage(folder, { system, cpu, libc }) {
  const whole = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
  const { workspaces: _workspaces, scripts: _scripts, devDependencies: _dev, ...manifest } = whole;
  fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify(manifest, null, 2));
  // With the lockfile, npm installs the very versions that were tested.
  for (const name of ["dist", "LICENSE", ".vscodeignore", "package-lock.json", "media"])
    fs.cpSync(path.join(root, name), path.join(folder, name), { recursive: true });
  // The extension's page in VS Code can show none of the main README's pictures, nor follow its links.
  fs.copyFileSync(path.join(root, "extension/README.md"), path.join(folder, "README.md"));

  const platform = [`--os=${system}`, `--cpu=${cpu}`, ...(libc ? [`--libc=${libc}`] : [])];
  const flags = ["--include=optional", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"];
  const { status, error } = spawn.sync("npm", ["install", ...flags, ...platform], {
    cwd: folder,
    stdio: ["ignore", "ignore", "inherit"],
  });
  if (status !== 0) throw new Error(`npm could not install its dependencies. ${error?.message ?? ""}`);
}

/** npm passes over an optional package that it cannot fetch, and the extension would fail only where it is used. */
function requireBinaries(folder, { system, cpu, libc }) {
  const packages = [
    `@esbuild/${system}-${cpu}`,
    `@lmdb/lmdb-${system}-${cpu}`,
    `@parcel/watcher-${system}-${cpu}${libc ? `-${libc}` : ""}`,
  ];
  const missing = packages.filter((name) => !fs.existsSync(path.join(folder, "node_modules", name, "package.json")));
  if (missing.length > 0) throw new Error(`npm did not install ${missing.join(", ")}. Is the registry within reach?`);
  if (system !== "win32" && !(fs.statSync(path.join(folder, "node_modules", packages[0], "bin/esbuild")).mode & 0o100))
    throw new Error("This disk cannot mark esbuild as a program. Package this target on Linux or macOS.");
}

/** One package holds the builds for both of Linux's C libraries. */
function dropOtherLibc(folder, { libc }) {
  const modules = path.join(folder, "node_modules");
  for (const file of fs.readdirSync(modules, { recursive: true })) {
    const builtFor = /\.(glibc|musl)\.node$/.exec(file)?.[1];
    if (libc && builtFor && builtFor !== libc) fs.rmSync(path.join(modules, file));
  }
}

/** `target` is in VS Code's terms, such as `darwin-arm64`. */
export async function writeVsix(target, file) {
  const platform = platformOf(target);
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "culprit-vsix-")));
  try {
    stage(folder, platform);
    requireBinaries(folder, platform);
    dropOtherLibc(folder, platform);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    // Only now, since it is slow to load.
    const { createVSIX } = await import("@vscode/vsce");
    await createVSIX({
      cwd: folder,
      packagePath: file,
      target,
      useYarn: false,
      allowMissingRepository: true,
    });
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
  const megabytes = fs.statSync(file).size / 1e6;
  if (megabytes >= MAX_MEGABYTES) throw new Error(`It has ${megabytes.toFixed(1)} MB; the limit is ${MAX_MEGABYTES}.`);
}
