import fs from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";

/** The text of all that Culprit has stored in a project. */
export function storedText({ root }) {
  const entries = fs.readdirSync(path.join(root, ".culprit"), { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile())
    .map((entry) => fs.readFileSync(path.join(entry.parentPath, entry.name)))
    .map((bytes) => (bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes).toString())
    .join("\n");
}
