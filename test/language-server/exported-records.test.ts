import fs from "node:fs";
import { MAX_EXPORTED_BYTES } from "@culprit/engine/history";
import { expect, test } from "vitest";
import smallAppFiles from "../editor/rig/small-app.json";
import { folderWith } from "../support/command-line.ts";
import { LanguageClient } from "../support/language-client.ts";
import { WorkspaceFolder } from "../support/workspace-folder.ts";

test("what culprit export writes opens elsewhere, and any other file is refused with the reason", async () => {
  const [project, inbox] = [folderWith(smallAppFiles), new WorkspaceFolder({}, "inbox")];
  expect((await project.culprit(["export"])).stderr).toContain("No build is recorded");
  await project.json("build");
  await project.json("build");
  expect((await project.json("export")).id).toBe(2);
  for (const wrong of [["first"], ["9"], ["--out", "src"]]) {
    expect((await project.culprit(["export", ...wrong])).status).toBe(2);
  }
  const file = inbox.path("sent.json");
  expect(await project.json("export", "1", "--out", file)).toEqual({ status: "ok", build: 1, file });

  const client = await LanguageClient.start([inbox]);
  const open = (name) => client.request("culprit/openRecord", { uri: inbox.uri(name) });
  const { uri, name } = await open("sent.json");
  expect(name).toBe("sent.json");
  // A server that has been restarted never heard of the file.
  const restarted = await LanguageClient.start([inbox]);
  const ask = (query) => restarted.request("culprit/panelQuery", { project: uri, query });
  expect((await ask({ view: "overview" })).overview.headline).toMatch(/^Built 3 modules/);
  expect((await ask({ view: "overview" })).overview.canBuild).toBe(false);
  const { graph } = await ask({ view: "graph", build: 1, folding: { expanded: [], collapsed: [] } });
  expect(JSON.stringify(graph)).toContain("first.ts");

  const record = JSON.parse(inbox.read("sent.json"));
  const deep = `${"[".repeat(100_000)}${"]".repeat(100_000)}`;
  for (const [content, reason] of [
    [inbox.read("sent.json").slice(0, 100), "it is not whole JSON"],
    ["null", "at its top"],
    [{ format: 2 }, "has format 2, and this Culprit reads 1"],
    [{ ...record, graph: undefined }, "at graph"],
    [{ ...record, durationMs: "long" }, "at durationMs, expected number"],
    [
      JSON.stringify({ ...record, snapshot: { ...record.snapshot, options: "DEEP" } }).replace('"DEEP"', deep),
      "too deeply",
    ],
  ]) {
    inbox.write("bad.json", content);
    await expect(open("bad.json")).rejects.toThrow(new RegExp(`bad\\.json.*${reason}`));
  }
  fs.truncateSync(inbox.path("bad.json"), MAX_EXPORTED_BYTES + 1);
  await expect(open("bad.json")).rejects.toThrow("opens records of up to");
  await expect(open(".")).rejects.toThrow("there is no such file");
});
