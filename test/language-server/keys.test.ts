import fs from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { smallApp } from "../editor/rig/apps.ts";
import { LanguageClient } from "../support/language-client.ts";
import { CHECKOUT, positionOf, WorkspaceFolder } from "../support/workspace-folder.ts";

async function built(app) {
  const client = await LanguageClient.start([app]);
  expect(await client.build(app)).toMatchObject({ build: { status: "ok" } });
  return client;
}

const WHOLE = { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } };

test("hovers in tsconfig, .env, YAML, TOML and a script config", async () => {
  const app = new WorkspaceFolder({
    "package.json": {},
    "tsconfig.json":
      '{ // Comments are allowed.\n"compilerOptions": { "experimentalDecorators": true, "strict": true } }',
    ".env": "USED=hunter2\n",
    "site.yaml": "site:\n  title: Shop\n  idle: 1\n",
    "site.toml": '[site]\nowner = "Ann"\n',
    "plugin.mjs": `export default { name: "site", transform: (file, build) =>
      ({ code: file.code + "//" + build.key("site.yaml", ["site", "title"]) + build.key("site.toml", ["site", "owner"]) }) };`,
    "culprit.config.ts": `const flag = { define: 1 };
const options: Record<string, unknown> = {
  plugins: [{ use: "./plugin.mjs" }],
  define: { __API__: \`"\${flag.define}"\`, "__IDLE__": "1" },
};
export default options;`,
    "src/index.ts": "console.log(process.env.USED, __API__);",
  });
  const client = await built(app);
  const hover = async (file, part) => {
    await client.show(app, file);
    return client.hoverText(app, file, part);
  };
  expect(await hover("tsconfig.json", '"experimental')).toContain("src/index.ts depends on this key.");
  expect(await hover("tsconfig.json", '"strict')).toContain("nothing reads this key");
  expect(await hover(".env", "USED")).toBe("**USED**: src/index.ts depends on this variable.");
  expect(await hover("site.yaml", "title")).toBe("**site.title**: src/index.ts depends on this key.");
  expect(await hover("site.yaml", "idle")).toContain("nothing reads this key");
  expect(await hover("site.toml", "owner")).toBe("**site.owner**: src/index.ts depends on this key.");
  expect(await hover("culprit.config.ts", "__API__")).toContain(
    "**define.__API__**: src/index.ts depends on this option.",
  );
  expect(await hover("culprit.config.ts", '"__IDLE__')).toContain("only the name of this option is read");
  expect(await hover("culprit.config.ts", "define: 1")).toBeUndefined();
});

test("inlay hints, CodeLens and references, and the settings that turn them off", async () => {
  const app = smallApp();
  const client = await built(app);
  const ask = (method, file, more = {}) =>
    client.request(`textDocument/${method}`, { textDocument: { uri: app.uri(file) }, ...more });
  app.replace("package.json", "120", "70");
  await client.build(app);
  // A build with nothing to do leaves the last rebuild's lens.
  await client.build(app);
  await client.show(app, "package.json");
  await client.show(app, "culprit.config.json");

  const { line } = positionOf(app.read("package.json"), '"browserslist"');
  const hints = await ask("inlayHint", "package.json", { range: WHOLE });
  expect(hints).toContainEqual({ position: { line, character: 29 }, label: "3 modules", paddingLeft: true });
  expect(hints.map(({ position }) => position.line)).not.toContain(
    positionOf(app.read("package.json"), '"version"').line,
  );
  expect(await ask("inlayHint", "culprit.config.json", { range: WHOLE })).toMatchObject([{ label: "1 module" }]);

  const link = { build: 2, target: { subject: { kind: "key", path: ["browserslist"] } } };
  expect(await ask("codeLens", "package.json")).toMatchObject([
    {
      range: { start: { line } },
      command: { title: expect.stringMatching(/^Rebuilt 3 modules in build 2 /), arguments: [link] },
    },
    { command: { command: "culprit.showChange", arguments: [link] } },
  ]);
  expect(await ask("codeLens", "culprit.config.json")).toEqual([]);

  const references = (file, part) =>
    ask("references", file, { position: positionOf(app.read(file), part), context: { includeDeclaration: false } });
  expect(await references("culprit.config.json", "__API__")).toMatchObject([
    { uri: app.uri("src/api.ts"), range: { start: positionOf(app.read("src/api.ts"), "__API__") } },
  ]);
  expect(await references("package.json", "browserslist")).toHaveLength(3);
  expect(await references("package.json", "version")).toEqual([]);

  await client.notify("workspace/didChangeConfiguration", {
    settings: { culprit: { inlayHints: false, codeLens: false } },
  });
  expect(await ask("inlayHint", "package.json", { range: WHOLE })).toEqual([]);
  expect(await ask("codeLens", "package.json")).toEqual([]);
});

test("the schema that the editor is given accepts good options and refuses bad ones", () => {
  const read = (file) => JSON.parse(fs.readFileSync(path.join(CHECKOUT, file), "utf8"));
  const [{ url }] = read("package.json").contributes.jsonValidation;
  const isValid = new Ajv({ strict: false }).compile(read(url));
  expect(isValid({ define: { A: "1" }, cache: { maxSize: "500mb" }, featureFlags: { own: 1 } })).toBe(true);
  expect([{ minfy: true }, { platform: "deno" }].map((options) => isValid(options))).toEqual([false, false]);
});
