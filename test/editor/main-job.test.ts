import { beforeAll, expect, test } from "vitest";
import { threeApp } from "./rig/apps.ts";
import { prepareEditor } from "./rig/code-server.ts";
import { EDITOR_TEST_MS, Workbench } from "./rig/workbench.ts";

/** Set by `npm run screenshots`. */
const pictures = process.env.CULPRIT_SCREENSHOTS;

beforeAll(prepareEditor, EDITOR_TEST_MS);

test("the main job, on an app that imports three's sources", { timeout: EDITOR_TEST_MS }, async () => {
  const editor = await Workbench.open(threeApp());
  const { panel } = editor;
  const drawn = (build) => panel.locator(`.panel[data-build="${build}"]:not([aria-busy="true"])`).waitFor();
  const cause = (name) => panel.locator(`[data-cause-item="${name}"]`);

  const modules = Number(/^Built (\d+) modules/.exec(await editor.build(1))?.[1]);
  expect(modules).toBeGreaterThan(380);

  await editor.edit("package.json", "1.0.0", "1.0.1");
  expect(await editor.build(2)).toMatch(/^Nothing to rebuild/);
  const version = await editor.hover(
    "package.json",
    '"version"',
    "nothing reads this key, so changing it rebuilds nothing",
  );
  expect(await version.innerText()).toContain('"1.0.0" → "1.0.1"');

  await editor.edit("package.json", "120", "70");
  const rebuilt = Number(/^Rebuilt (\d+) of/.exec(await editor.build(3))?.[1]);
  expect(rebuilt).toBeGreaterThan(380);
  await editor.run("Culprit: Show Graph");
  await drawn(3);
  await editor.widenPanel();
  expect(await cause("package.json › browserslist").textContent()).toContain('"chrome 120" → "chrome 70"');
  await panel.locator('.node[data-lane="modules"][data-cause="package.json › browserslist"]').first().waitFor();
  const target = await editor.hover(
    "package.json",
    '"browserslist"',
    `browserslist rebuilt ${rebuilt} modules in build 3`,
  );
  expect(await target.innerText()).toContain('"chrome 120" → "chrome 70"');
  if (pictures) await editor.page.locator(".codelens-decoration", { hasText: /in\sbuild\s3/ }).waitFor();
  await editor.picture("main-job", 1600, 720);

  await editor.edit("culprit.config.json", "/v1", "/v2");
  expect(await editor.build(4)).toMatch(/^Rebuilt 1 of/);
  await drawn(4);
  expect(await cause("option define.__API__").textContent()).toContain('"/v1" → "/v2"');
  const coloured = panel.locator('.node[data-lane="modules"][data-cause]');
  await coloured.and(panel.locator('[data-node="src/api.ts"][data-cause="option define.__API__"]')).waitFor();
  expect(await coloured.count()).toBe(1);

  // From the hover to the graph, and from the graph back to the key.
  const define = await editor.hover("culprit.config.json", '"__API__"', "rebuilt 1 module in build 4");
  await define.getByText("Show in graph").click();
  await panel.locator('.node[data-node="src/api.ts"][data-lit="true"]').waitFor();
  await editor.goTo("package.json", '"name"');
  await cause("option define.__API__").click();
  await editor.cursorIsAt("culprit.config.json", "Ln 3, Col 14 (9 selected)");

  expect(editor.browserErrors.filter((message) => message.includes("Content Security Policy"))).toEqual([]);
});
