import { history, QuestionError, readBuild, sentenceText, why } from "@culprit/engine";
import { expect, test } from "vitest";
import { exporting, printing } from "../scenarios/parts.mjs";
import { folderWith } from "../support/command-line.ts";
import { Project } from "../support/project.ts";

const options = (value, instanceId) => ({
  sourceMap: false,
  define: { NAME: value },
  instanceId,
  optionInvalidation: { trackMetrics: true },
});
const app = {
  "src/index.js": printing("./a.js", "./b.js"),
  "src/a.js": "export default NAME;",
  "src/b.js": exporting("b"),
  "src/unused.js": "",
  "culprit.config.json": options("1", "one"),
};

test("culprit history sums up what real builds recorded", async () => {
  const { culprit, write, json } = folderWith(app);
  expect(await culprit(["history"])).toMatchObject({ status: 0, stdout: expect.stringContaining("No build is") });
  const edits = [
    {},
    { "culprit.config.json": options("2", "two") },
    { "culprit.config.json": options("3", "two") },
    { "src/b.js": `// A comment\n${exporting("b")}` },
    { "src/b.js": "(" },
  ];
  for (const edit of edits) {
    write(edit);
    await culprit(["build"]);
  }
  const { builds, trends } = await json("history");
  expect(builds.map(({ id }) => id)).toEqual([5, 4, 3, 2, 1]);
  const costOf = (id) => builds.find((build) => build.id === id).causes[0].costMs;
  expect(trends).toMatchObject({
    builds: 5,
    failed: 1,
    hitRate: 0.5,
    needlessMs: costOf(4),
    blocklisted: [{ subject: { kind: "option", path: ["instanceId"] }, builds: [2] }],
  });
  expect(trends.causes).toContainEqual({
    subject: { kind: "option", path: ["define", "NAME"] },
    builds: [2, 3],
    modules: 2,
    costMs: costOf(2) + costOf(3),
    needlessMs: 0,
  });
  const costs = trends.causes.map(({ costMs }) => costMs);
  expect(costs).toEqual(costs.toSorted((a, b) => b - a));
  const { stdout } = await culprit(["history"]);
  expect(stdout).toMatch(/^5 builds took .*; 1 failed\. 50% of modules came from the cache\./);
  expect(stdout).toMatch(/2 builds +2 modules +option define\.NAME/);
  expect(stdout).toMatch(/\d+ made +0 skipped +define\.NAME/);
  expect((await json("history", "--limit", "2")).trends.builds).toBe(2);
  expect((await json("history", "--mode", "development")).builds).toEqual([]);
  expect((await culprit(["history", "--limit", "0"])).status).toBe(2);
});

test("programs can ask why a module was not rebuilt, or is not in the build", async () => {
  const project = new Project(app);
  const { root } = project;
  await expect(why("src/a.js", { root })).rejects.toThrow(QuestionError);
  await project.build();
  await project.rebuild({ "src/b.js": exporting("b2") });
  const said = async (question, build) => (await why(question, { root, build })).sentences.map(sentenceText);
  expect(await said("src/index.js")).toEqual([
    "src/index.js was not rebuilt in build 2: nothing that it reads changed.",
    "Of its imports, the build redid src/b.js; each module is compiled on its own.",
  ]);
  expect(await said("src/unused.js")).toEqual(["src/unused.js is not part of build 2: no entry leads to it."]);
  expect((await said("src/index.js", 1))[0]).toContain("was rebuilt in build 1");
  await expect(said("src")).rejects.toThrow("is a folder");
  await expect(said("src/typo.js")).rejects.toThrow('There is no file "src/typo.js"');
  expect(await why("culprit.config.json#define.NAME", { root })).toMatchObject({ readers: { compiled: ["src/a.js"] } });
  expect((await readBuild({ root })).graph.modules).toHaveLength(3);
  expect((await history({ root, limit: 1 })).builds).toMatchObject([{ id: 2 }]);
});
