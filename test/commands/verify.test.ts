import fs from "node:fs";
import { verify } from "@culprit/engine";
import { expect, test } from "vitest";
import { exporting, printing, slotPlugin } from "../scenarios/parts.mjs";
import { folderWith } from "../support/command-line.ts";
import { Project } from "../support/project.ts";

const app = { "src/index.js": printing("./a.js", "./b.js"), "src/a.js": exporting("a"), "src/b.js": exporting("b") };
const withPlugin = (expression, prelude, options = {}) => ({
  ...app,
  "src/a.js": "export default SLOT;\n",
  "slot.mjs": slotPlugin(expression, prelude),
  "culprit.config.json": { plugins: [{ use: "./slot.mjs", include: "src/a.js" }], ...options },
});
/** No trace can see what a child process reads. */
const HIDDEN_READ = `import { execFileSync } from "node:child_process";
const hidden = () => String(execFileSync(process.execPath, ["-p", "fs.readFileSync('hidden.txt', 'utf8')"])).trim();`;

test("a right cache passes, and leaves only what a build leaves", async () => {
  const { root, culprit } = folderWith(app);
  const files = () => fs.readdirSync(root, { recursive: true }).filter((file) => !file.includes("history"));
  await culprit(["build"]);
  const before = files();
  expect(await culprit(["verify"])).toMatchObject({ status: 0, stdout: expect.stringContaining("The cache is right") });
  expect(files()).toEqual(before);
});

test("a failed build and wrong usage are told apart from a stale cache", async () => {
  const { culprit } = folderWith({ ...app, "src/a.js": "export default (" });
  const failed = await culprit(["verify", "--json"]);
  expect([failed.status, JSON.parse(failed.stdout).status]).toEqual([1, "failed"]);
  expect((await culprit(["verify", "--no-cache"])).status).toBe(2);
  expect((await culprit(["verify", "--out-dir", "out", "--", "webpack"])).status).toBe(2);
});

test("it names an option that the blocklist hid", async () => {
  const options = (value) => ({ define: { NAME: value }, optionInvalidation: { blocklist: ["define.NAME"] } });
  const { culprit, write } = folderWith({
    ...app,
    "src/a.js": "export default NAME;",
    "culprit.config.json": options("1"),
  });
  await culprit(["build"]);
  write({ "culprit.config.json": options("2") });
  const { status, stdout } = await culprit(["verify"]);
  expect(stdout).toContain("src/a.js is stale. The cache missed option define.NAME.");
  expect(status).toBe(1);
});

test("an edit between the two builds is not blamed on the cache", async () => {
  const project = new Project(app);
  const edits = [exporting("edited")];
  const onProgress = ({ phase }) => phase === "link" && edits.length > 0 && project.write("src/a.js", edits.pop());
  expect(await verify({ root: project.root, onProgress })).toMatchObject({ status: "ok", record: { id: 2 } });
});

test("a read that escapes the trace is stale, with an unknown input", async () => {
  const { culprit, write, json } = folderWith({
    ...withPlugin('(build.tag("t"), hidden())', HIDDEN_READ),
    "hidden.txt": "one",
  });
  await culprit(["build"]);
  write({ "hidden.txt": "two" });
  const { status, stdout } = await culprit(["verify"]);
  expect(stdout).toContain("src/a.js is stale. The input that the cache missed is unknown");
  expect(status).toBe(1);
  expect((await json("verify")).suspects).toMatchObject([{ module: "src/a.js", verdict: "stale", missed: [] }]);
  await culprit(["clean"]);
  expect((await json("verify")).status).toBe("ok");
});

test.each([
  ["each call", "Math.random()", ""],
  ["each load", "drawn", "const drawn = Math.random();"],
])("a value drawn on %s is nondeterministic, not stale", async (_, expression, prelude) => {
  const { culprit, json } = folderWith(withPlugin(expression, prelude));
  await culprit(["build"]);
  const { status, outputs, suspects } = await json("verify");
  expect(status).toBe("nondeterministic");
  expect(outputs).toContainEqual({ name: "index.js", verdict: "nondeterministic" });
  expect(suspects).toMatchObject([{ module: "src/a.js", verdict: "nondeterministic" }]);
});
