import { beforeAll, expect, test } from "vitest";
import { bundlerApp, CONFIG, JS_MODULES } from "../observers/bundler-app.ts";
import { prepareEditor } from "./rig/code-server.ts";
import { EDITOR_TEST_MS, Workbench } from "./rig/workbench.ts";

beforeAll(prepareEditor, EDITOR_TEST_MS);

test("a webpack project, from its first build to a mended cache", { timeout: EDITOR_TEST_MS }, async () => {
  const app = await bundlerApp("webpack", {
    files: { ".babelrc": { presets: ["@babel/preset-env"], comments: true } },
  });
  app.editJson("package.json", ({ scripts }) => (scripts["build:dev"] = `${scripts.build} --mode development`));
  const editor = await Workbench.open(app);
  const { page, panel } = editor;
  const drawn = (build) => panel.locator(`.panel[data-build="${build}"]:not([aria-busy="true"])`).waitFor();

  await editor.run("Culprit: Build");
  await editor.choice("npm run build:dev").waitFor();
  await editor.choice("npm run build").click();
  expect(await editor.buildShown(1)).toMatch(/^Built \d+ modules/);

  await editor.edit(".babelrc", "true", "false");
  await editor.forecast(new RegExp(`saving rebuilds about ${JS_MODULES.length} modules`));
  // The choice is remembered.
  expect(await editor.build(2)).toMatch(new RegExp(`^Rebuilt ${JS_MODULES.length} of`));
  expect(app.counted()).toEqual(JS_MODULES);
  await editor.run("Culprit: Show Graph");
  await drawn(2);
  await editor.widenPanel();
  expect(await panel.locator('[data-cause-item=".babelrc › comments"]').textContent()).toContain("true → false");
  await editor.hover(".babelrc", '"comments"', `comments rebuilt ${JS_MODULES.length} modules in build 2`);
  await editor.picture("webpack", 1600, 720);

  await editor.edit("tsconfig.json", "true", "false");
  await panel.getByRole("button", { name: "Build", exact: true }).click();
  await drawn(3);
  const [stale] = app.detailed({ id: 3 }).stale;
  expect(stale).toMatchObject({ file: "tsconfig.json", path: ["compilerOptions", "useDefineForClassFields"] });
  await editor.hover(CONFIG, "buildDependencies", "useDefineForClassFields");
  const quickFix = page.locator(".monaco-hover:visible").getByText(/^Quick Fix/);
  await quickFix.waitFor();
  await quickFix.click();
  await page.locator(".action-widget .monaco-list-row", { hasText: stale.edit.title }).waitFor();
  await page.keyboard.press("Enter");
  await page.locator(".tab.dirty", { hasText: CONFIG }).waitFor();
  await editor.build(4);
  expect(app.detailed({ id: 4 }).stale).toEqual([]);
  expect(app.outputs()).toEqual(await app.coldOutputs());
});
