import fs from "node:fs";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import yauzl from "yauzl";
import { run } from "./support/command-line.ts";
import { scratchFolder } from "./support/workspace-folder.ts";

const TARGETS = ["linux-x64", "linux-arm64", "darwin-x64", "darwin-arm64", "win32-x64", "win32-arm64"];
const BINARY = /\.(node|exe)$|@esbuild\/.*\/esbuild$/;

/** The platform that a binary is for, by its ELF, Mach-O or PE header. */
function builtFor(bytes) {
  const magic = bytes.toString("hex", 0, 4);
  if (magic === "7f454c46") return `linux-${{ 0x3e: "x64", 0xb7: "arm64" }[bytes.readUInt16LE(18)]}`;
  if (magic === "cffaedfe") return `darwin-${{ 0x1000007: "x64", 0x100000c: "arm64" }[bytes.readUInt32LE(4)]}`;
  if (!magic.startsWith("4d5a")) return "unknown";
  return `win32-${{ 0x8664: "x64", 0xaa64: "arm64" }[bytes.readUInt16LE(bytes.readUInt32LE(0x3c) + 4)]}`;
}

/** Each file in a .vsix, by name. */
async function filesIn(vsix) {
  const zip = await yauzl.fromBufferPromise(fs.readFileSync(vsix));
  const files = new Map();
  for await (const entry of zip.eachEntry()) {
    const read = async () => buffer(await zip.openReadStreamPromise(entry));
    files.set(entry.fileName, { mode: entry.externalFileAttributes >>> 16, read });
  }
  return files;
}

test("`npm run package --all` packs each of six platforms with its own binaries, under 15 MB", async () => {
  const out = scratchFolder();
  // Without `prepackage`, which would rebuild the dist/ that other tests are running.
  const { status, stderr } = await run("npm", ["run", "package", "--all", "--ignore-scripts", "--", "--out", out]);
  expect(status, stderr).toBe(0);
  expect(fs.readdirSync(out).sort()).toEqual(TARGETS.map((target) => `culprit-${target}.vsix`).sort());

  for (const target of TARGETS) {
    const vsix = path.join(out, `culprit-${target}.vsix`);
    expect(fs.statSync(vsix).size).toBeLessThan(15e6);
    const files = await filesIn(vsix);
    expect(String(await files.get("extension.vsixmanifest").read())).toContain(`TargetPlatform="${target}"`);
    expect(files.has("extension/dist/extension.cjs")).toBe(true);
    expect(String(await files.get("extension/readme.md").read())).toContain("Culprit: Get Started");

    const binaries = [...files.keys()].filter((name) => BINARY.test(name));
    for (const name of binaries) expect(builtFor(await files.get(name).read()), name).toBe(target);
    // msgpackr's binary is only a speed-up, and there is none for Windows on Arm.
    const needed = binaries.filter((name) => !name.includes("@msgpackr-extract")).sort();
    expect(needed.map((name) => name.split("/")[2])).toEqual(["@esbuild", "@lmdb", "@parcel"]);
    expect(needed.join()).not.toContain("musl");
    if (!target.startsWith("win32")) expect(files.get(needed[0]).mode & 0o111).toBe(0o111);
  }
}, 600_000);

test("with --all too, a binary that npm could not fetch stops the packaging", async () => {
  const [bin, out] = [scratchFolder(), scratchFolder()];
  fs.writeFileSync(path.join(bin, "npm"), "#!/bin/sh\n", { mode: 0o755 });
  const args = ["scripts/package.mjs", "--all", "--out", out];
  const { status, stderr } = await run(process.execPath, args, { env: { PATH: bin } });
  expect(status).toBe(1);
  expect(stderr).toContain(`${path.join(out, "culprit-linux-x64.vsix")}: npm did not install @esbuild/linux-x64, `);
  expect(fs.readdirSync(out)).toEqual([]);
});

test.each([
  [["--target", "beos-x64"], '"beos-x64" is no target. The targets are linux-x64, '],
  [["--all", "--target", "linux-x64"], "Give either --all or --target."],
  [["--al"], "Usage: npm run package"],
])("packaging refuses %j", async (args, message) => {
  const { status, stderr } = await run(process.execPath, ["scripts/package.mjs", ...args]);
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining(message) });
});
