import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { folderWith, run } from "./support/command-line.ts";
import { CHECKOUT } from "./support/workspace-folder.ts";

/** The tour alone: `npm start` would first rebuild the dist/ that other tests are running. */
async function tour(PATH) {
  const { status, stdout, stderr } = await run(process.execPath, ["scripts/start.mjs"], { env: { PATH } });
  const copy = /\.cache\/shop-\w+$/m.exec(stdout)?.[0];
  if (copy) onTestFinished(() => fs.rmSync(path.join(CHECKOUT, copy), { recursive: true }));
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return { stdout, copy: path.join(CHECKOUT, copy) };
}

test("the tour explains a harmless, a small and a costly edit, and says how to open the editor", async () => {
  const { stdout, copy } = await tour(folderWith().root);
  const [, first, harmless, small, costly, editor] = stdout.split(/^\d\. /m);
  expect(first).toMatch(/Built \d+ modules/);
  expect(harmless).toMatch(/Nothing to rebuild.*\n.*No effect: package.json › version/);
  expect(small).toMatch(/Rebuilt 1 of .*\n.*option define.__CURRENCY__ +"EUR" → "GBP"/);
  expect(costly).toMatch(/Rebuilt \d\d+ of .*\n.*package.json › browserslist +"chrome 120" → "chrome 70"/);
  expect(editor).toContain("culprit.vsix");
  expect(fs.existsSync(path.join(copy, "dist/index.html"))).toBe(true);
});

test("the tour opens its copy with the extension where `code` is on PATH", async () => {
  const bin = folderWith({ code: '#!/bin/sh\nprintf "%s\\n" "$@" > "$0.args"\n' });
  fs.chmodSync(path.join(bin.root, "code"), 0o755);
  const { stdout, copy } = await tour(bin.root);
  expect(stdout).toContain("VS Code is opening");
  const args = fs.readFileSync(path.join(bin.root, "code.args"), "utf8").split("\n");
  expect(args.slice(0, 2)).toEqual([`--extensionDevelopmentPath=${CHECKOUT}`, copy]);
});
