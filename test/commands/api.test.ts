import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { run } from "../support/command-line.ts";
import { Project } from "../support/project.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";

const page = fs.readFileSync(path.join(CHECKOUT, "docs/api.md"), "utf8");
const block = (language) => page.split(`\`\`\`${language}\n`)[1].split("```")[0];

function projectWith(files) {
  const project = new Project({ "src/index.js": "console.log('first');\n", ...files });
  project.link("node_modules/culprit", CHECKOUT);
  return project;
}

test("the example in docs/api.md prints what the page says, and ends by itself", async () => {
  const { root } = projectWith({ "example.mjs": block("js") });
  expect(await run(process.execPath, ["example.mjs"], { cwd: root })).toEqual({
    status: 0,
    stdout: block("text"),
    stderr: "",
  });
});

test("the shipped types stand alone, and catch a wrong use", async () => {
  const { root } = projectWith({
    "use.mts": `import { history, verify, watch, why, type Watcher } from "culprit/engine";
      export const watcher: Watcher = await watch({ serve: { port: 0 } }, (record) => record.causes[0]?.costMs);
      export const rate: number | null = (await history()).trends.hitRate;
      export const module: string | undefined = (await verify()).suspects[0]?.module;
      const answer = await why("package.json#name");
      export const readers: string[] = answer.kind === "key" ? answer.readers.compiled : answer.outputs;
      // @ts-expect-error
      await verify({ mode: "fast" });`,
    "tsconfig.json": { compilerOptions: { strict: true, noEmit: true, module: "nodenext" }, files: ["use.mts"] },
  });
  const tsc = path.join(CHECKOUT, "node_modules/typescript/bin/tsc");
  expect(await run(process.execPath, [tsc], { cwd: root })).toMatchObject({ status: 0, stdout: "" });
});
