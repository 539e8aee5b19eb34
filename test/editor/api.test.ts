import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { scratchFolder } from "../support/workspace-folder.ts";
import { bundleSuite } from "./api/bundle.mjs";
import { smallApp } from "./rig/apps.ts";
import { prepareEditor } from "./rig/code-server.ts";
import { EDITOR_TEST_MS, STEP_MS, Workbench } from "./rig/workbench.ts";

beforeAll(prepareEditor, EDITOR_TEST_MS);

test("the API suite passes inside the extension host", { timeout: EDITOR_TEST_MS }, async () => {
  const report = path.join(scratchFolder(), "report.json");
  await Workbench.open(smallApp(), {
    env: { CULPRIT_API_REPORT: report, CULPRIT_NO_TERMINAL: (await prepareEditor()).hasPrograms ? "" : "1" },
    async query({ origin, extension }) {
      const remote = (file) => `vscode-remote://${new URL(origin).host}${file}`;
      const payload = [
        ["extensionDevelopmentPath", remote(extension)],
        ["extensionTestsPath", remote(await bundleSuite(extension))],
      ];
      return { payload: JSON.stringify(payload) };
    },
  });
  const text = await vi.waitFor(() => fs.readFileSync(report, "utf8"), { timeout: 2 * STEP_MS });
  const { failures, passes } = JSON.parse(text);
  expect(failures.map(({ title, err }) => `${title}: ${err.stack}`)).toEqual([]);
  expect(passes.length).toBeGreaterThan(0);
});
