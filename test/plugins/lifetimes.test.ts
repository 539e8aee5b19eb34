import { invalidateTag } from "@culprit/engine";
import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../support/command-line.ts";
import { after, NOTHING, slotApp, slotFiles } from "./helpers.ts";

test("an invalidated tag drops its results, and what the plugin remembered", async () => {
  const project = slotApp('(build.tag("cms"), (kept ??= Math.random()))', { prelude: "let kept;" });
  const first = await after(project);
  expect(await invalidateTag("other", { root: project.root })).toBe(false);
  expect(await after(project)).toMatchObject(NOTHING);
  expect(await invalidateTag("cms", { root: project.root })).toBe(true);
  const second = await after(project);
  expect(second).toMatchObject({ rebuilt: ["src/a.js"], causes: [{ kind: "tag", name: "cms" }] });
  expect(second.prints).not.toBe(first.prints);
  expect(await after(project)).toMatchObject(NOTHING);
});

test("culprit invalidate, and a plugin's output stays off stdout", async () => {
  const folder = folderWith(slotFiles('(console.log("chatter"), process.stdout.write("more"), build.tag("cms"))'));
  const { stdout, stderr } = await folder.culprit(["build"]);
  expect(stdout).not.toContain("chatter");
  expect(stderr).toContain("chatter\nmore");
  expect(await folder.json("invalidate", "--tag", "cms")).toEqual({ status: "ok", tag: "cms", known: true });
  expect((await folder.json("build")).causes).toMatchObject([{ kind: "tag", name: "cms", modules: ["src/a.js"] }]);
  expect((await folder.culprit(["invalidate"])).status).toBe(2);
});

test("a result expires", async () => {
  const project = slotApp("build.expireAfter(3_600_000)");
  await project.build();
  expect(await after(project)).toMatchObject(NOTHING);
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 3_600_001 });
  onTestFinished(() => void vi.useRealTimers());
  expect(await after(project)).toMatchObject({ rebuilt: ["src/a.js"], causes: [{ kind: "expiry", name: "slot" }] });
});

test("an uncacheable result is made in every build", async () => {
  const project = slotApp('build.uncacheable("It asks a server.")');
  await project.build();
  expect(await after(project)).toMatchObject({
    rebuilt: ["src/a.js"],
    causes: [{ kind: "uncacheable", name: "slot", note: "It asks a server.", verdict: "needless" }],
  });
});
