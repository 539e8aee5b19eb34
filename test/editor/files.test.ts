import { beforeAll, expect, test } from "vitest";
import { threeApp } from "./rig/apps.ts";
import { prepareEditor } from "./rig/code-server.ts";
import { EDITOR_TEST_MS, Workbench } from "./rig/workbench.ts";

beforeAll(prepareEditor, EDITOR_TEST_MS);

test("what shows in config files and source files", { timeout: EDITOR_TEST_MS }, async () => {
  const app = threeApp();
  app.write("src/about.ts", 'import pkg from "../package.json";\n\ndocument.title = pkg.name;\n');
  app.replace("src/main.ts", 'import "./theme', 'import "./about.ts";\nimport "./theme');
  await app.buildInTerminal();
  app.replace("package.json", "culprit build", "culprit build --json");
  await app.buildInTerminal();
  const editor = await Workbench.open(app, {
    settings: { "json.validate.enable": true, "typescript.tsserver.useSyntaxServer": "always" },
  });
  const { page } = editor;
  const lines = page.locator(".monaco-editor.focused .view-lines").first();
  await editor.buildShown(2);

  await editor.hover("src/about.ts", "import pkg", "imports all of package.json");
  const quickFix = page.locator(".monaco-hover:visible").getByText(/^Quick Fix/);
  await quickFix.waitFor();
  await editor.picture("advice", 1280, 222);
  await quickFix.click();
  await page.locator(".action-widget .monaco-list-row", { hasText: "Import only name" }).waitFor();
  await page.keyboard.press("Enter");
  await lines.getByText("const").waitFor();
  await editor.edit("package.json", "120", "110");
  await editor.build(3);
  expect(app.read("src/about.ts")).toContain('import { name } from "../package.json";');

  await editor.goTo("src/api.ts", "declare");
  const row = page.locator(".explorer-folders-view .monaco-list-row", { hasText: "api.ts" });
  await row.locator('[aria-label*="Rebuilt in build 3"]').waitFor();
  await row.click({ button: "right" });
  await page.getByRole("menuitem", { name: "Why Did This File Rebuild?" }).hover();
  await page.keyboard.press("Enter");
  await editor.choice("was rebuilt in build 3 because of package.json › browserslist").waitFor();
  await editor.choice("Work out the syntax target: ran again, with a new result").waitFor();
  await editor.picture("why", 1130, 370);
  await editor.choice("Show what changed").click();
  await page
    .locator(".monaco-diff-editor .view-line", { hasText: /chrome\s120/ })
    .first()
    .waitFor();
  // Quick Open would take the diff for package.json.
  await editor.run("View: Close All Editors");
  await page.locator(".monaco-diff-editor").waitFor({ state: "hidden" });

  await editor.goTo("package.json", '"name"');
  await page.locator(".codelens-decoration", { hasText: /Rebuilt\s\d+\smodules\sin\sbuild\s3/ }).waitFor();
  await lines.locator(".view-line", { hasText: /browserslist.*\d+\smodules/ }).waitFor();
  await editor.edit("package.json", "110", "70");
  await editor.edit("package.json", "1.0.0", "1.1.0");
  await editor.forecast(/saving rebuilds about \d{3} modules \(/);
  await editor.forecast(/no effect/);
  await editor.picture("forecast", 1130, 370);

  await editor.edit("culprit.config.json", "define", "defin");
  await page.locator(".monaco-editor.focused .squiggly-warning").waitFor();
  await editor.forecast(/a build would fail/);
  await page.keyboard.press("Control+Space");
  await page.locator(".suggest-widget .monaco-list-row", { hasText: "define" }).waitFor();
});
