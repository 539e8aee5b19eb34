import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** A file of Culprit's own `dist` folder, found from the bundle and from the source alike. */
export function distFile(name: string): string {
  for (let folder = path.dirname(fileURLToPath(import.meta.url)); ; folder = path.dirname(folder)) {
    if (fs.existsSync(path.join(folder, "dist", "version.txt"))) return path.join(folder, "dist", name);
    if (folder === path.dirname(folder)) throw new Error('Culprit is not built: run "npm run build" in its folder.');
  }
}

/** The version, and after a `+` a hash of the engine's code. */
export function culpritVersion(): string {
  return fs.readFileSync(distFile("version.txt"), "utf8");
}
