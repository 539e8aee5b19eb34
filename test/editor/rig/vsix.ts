import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { withLock } from "../../support/lock.ts";
import { CHECKOUT } from "../../support/workspace-folder.ts";

const FOLDER = path.join(CHECKOUT, ".cache/vsix");

function hashOfContents() {
  const built = ["dist", "media"].flatMap((folder) =>
    fs.readdirSync(path.join(CHECKOUT, folder), { recursive: true }).map((name) => path.join(folder, name)),
  );
  const hash = createHash("sha256");
  for (const name of ["package.json", "package-lock.json", ".vscodeignore", "scripts/vsix.mjs", ...built.sort()]) {
    const file = path.join(CHECKOUT, name);
    if (fs.statSync(file).isFile()) hash.update(name).update(fs.readFileSync(file));
  }
  return hash.digest("hex").slice(0, 16);
}

/** The .vsix of the present dist/. The first test that asks makes it, and all others share it. */
export function packagedExtension() {
  const vsix = path.join(FOLDER, `${hashOfContents()}.vsix`);
  return withLock(`${FOLDER}.lock`, async () => {
    if (fs.existsSync(vsix)) return vsix;
    fs.rmSync(FOLDER, { recursive: true, force: true });
    fs.mkdirSync(FOLDER, { recursive: true });
    const unfinished = path.join(FOLDER, "unfinished.vsix");
    await promisify(execFile)(process.execPath, [path.join(CHECKOUT, "scripts/package.mjs"), "--out", unfinished]);
    fs.renameSync(unfinished, vsix);
    return vsix;
  });
}
