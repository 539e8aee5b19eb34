import { expect, test } from "vitest";
import manifest from "../../package.json";
import { folderWith } from "../support/command-line.ts";

test("the tasks' problem matcher finds a build's error, and nothing in its code frame", async () => {
  const folder = folderWith({
    "src/index.js": 'import "./a b.js";',
    "src/a b.js": "// x:1:1: error: no\nconst = 2;\n",
  });
  const { stdout, stderr } = await folder.culprit(["build"]);
  const [{ pattern }] = manifest.contributes.problemMatchers;
  const matches = `${stderr}${stdout}`
    .split("\n")
    .flatMap((line) => [new RegExp(pattern.regexp).exec(line)].filter(Boolean));
  expect(matches.map((match) => ["file", "line", "column", "severity"].map((part) => match[pattern[part]]))).toEqual([
    ["src/a b.js", "2", "7", "error"],
  ]);
});
