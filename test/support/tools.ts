import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { run } from "./command-line.ts";
import { withLock } from "./lock.ts";
import { CHECKOUT } from "./workspace-folder.ts";

/**
 * Installs one set of `test/tools` from its lockfile, once for each machine, and gives its folder.
 * Tests share that folder, so none may change a file in it.
 */
export async function installedTools(name: string) {
  const source = path.join(CHECKOUT, "test/tools", name);
  const identity = createHash("sha256").update(fs.readFileSync(path.join(source, "package-lock.json")));
  const folder = path.join(os.homedir(), ".cache/culprit/tools", `${name}-${identity.digest("hex").slice(0, 12)}`);
  const finished = path.join(folder, "finished");
  await withLock(`${folder}.lock`, async () => {
    if (fs.existsSync(finished)) return;
    fs.mkdirSync(folder, { recursive: true });
    for (const file of ["package.json", "package-lock.json"])
      fs.cpSync(path.join(source, file), path.join(folder, file));
    const args = ["ci", "--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund"];
    const { status, stderr } = await run("npm", args, { cwd: folder });
    if (status !== 0) throw new Error(`Could not install test/tools/${name}:\n${stderr}`);
    fs.writeFileSync(finished, "");
  });
  return folder;
}
