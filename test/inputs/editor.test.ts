import { expect, test } from "vitest";
import { LanguageClient } from "../support/language-client.ts";
import { positionOf } from "../support/workspace-folder.ts";
import { appSavedBy, crlf, FILES, utf16 } from "./saved.ts";

async function built(app) {
  const client = await LanguageClient.start([app]);
  expect(await client.build(app)).toMatchObject({ build: { status: "ok" } });
  return client;
}

test("hovers cover their key after emoji and CRLF, and diffs are text, in files saved as UTF-16", async () => {
  const app = appSavedBy((text) => utf16(crlf(text)));
  const client = await built(app);
  for (const [file, text, key] of [
    ["package.json", '{\n"author": "😀",\n"😀": "👩‍💻", "alias": {} }', '"alias"'],
    ["tsconfig.json", '// 😀\n{ "compilerOptions": {\n/* 😀 */ "jsx": "react", } }', '"jsx"'],
    ["culprit.config.json", '{\n"instanceId": "😀", "sourceMap": false }', '"sourceMap"'],
    [".browserslistrc", "# 😀\nchrome 70\n[😀 production]\nchrome 80", "production"],
    [".env", 'GREETING="😀\n😀"\nexport OTHER=plain', "OTHER"],
  ]) {
    await client.show(app, file, crlf(text));
    const start = positionOf(text, key);
    const { range } = await client.hover(app, file, key);
    expect(range, file).toEqual({ start, end: { ...start, character: start.character + key.length } });
  }

  const before = crlf(FILES["src/look.css"][0]);
  const after = before.replace("é", "è");
  app.write("src/look.css", utf16(after));
  await client.build(app);
  const target = { kind: "module", path: "src/look.css" };
  expect(await client.request("culprit/changeTexts", { project: app.uri(), target })).toMatchObject({ before, after });
});

test("a key that is written again says so, and only the last has a hint", async () => {
  const app = appSavedBy();
  app.write(".env", "OTHER=first\nGREETING=1\nexport OTHER=last\n");
  app.write("package.json", '{ "alias": { "old": "x" },\n"alias": { "lib": "./src/one.ts" } }');
  const client = await built(app);
  for (const file of [".env", "package.json"]) await client.show(app, file);
  const again = (key, line) => `**${key}** is written again on line ${line}, and only the last one counts.`;
  expect(await client.hoverText(app, "package.json", '"old"')).toBe(again("alias", 2));
  expect(await client.hoverText(app, ".env", "OTHER=first")).toBe(again("OTHER", 3));
  expect(await client.hoverText(app, ".env", "OTHER=last")).toContain("src/main.tsx depends on this variable");
  const range = { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } };
  const hints = await client.request("textDocument/inlayHint", { textDocument: { uri: app.uri(".env") }, range });
  expect(hints.map(({ position }) => position.line)).toEqual([1, 2]);
});
