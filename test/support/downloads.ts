import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { chainOf, describeSubject } from "@culprit/engine/model";
import { buildRecordSchema } from "@culprit/engine/schema";
import { expect } from "vitest";

/** Each download as `reason ← the files between ← causes`, by name, once the totals agree with the files on disk. */
export function chainsOf(project, record) {
  const { downloads } = record;
  const contents = downloads.files.map(({ file }) => fs.readFileSync(project.path(file)));
  expect(downloads.bytes).toBe(contents.reduce((sum, content) => sum + content.length, 0));
  expect(downloads.gzipBytes).toBe(contents.reduce((sum, content) => sum + gzipSync(content).length, 0));
  expect(buildRecordSchema.parse(record)).toEqual(record);
  return Object.fromEntries(
    downloads.files.map((download) => {
      const chain = chainOf(downloads, download);
      const causes = chain.at(-1)?.causes?.map(describeSubject).join(", ") ?? [];
      return [download.name, [download.reason, ...chain.slice(1).map(({ name }) => name), causes].flat().join(" ← ")];
    }),
  );
}

export const LAZY_SITE = {
  "index.html": '<!doctype html>\n<script type="module" src="./src/main.js"></script>\n',
  "src/main.js": 'import "./look.css"; import("./cart.js").then(console.log); import("./help.js").then(console.log);',
  "src/look.css": "a { background: url(./logo.png) }",
  "src/logo.png": "one",
  "src/cart.js": 'import { price } from "./price.js"; export const cart = () => price("cart");',
  "src/price.js": "export const price = (item) => item + 1;",
  "src/help.js": 'export const help = "help";',
};
