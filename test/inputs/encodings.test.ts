import { describe, expect, test } from "vitest";
import { formatOf, parseConfig, tryParseConfig } from "../../engine/src/keys/formats.ts";
import { appSavedBy, crlf, FILES, SavedProject, subjects, utf16 } from "./saved.ts";

const SAVES = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  CRLF: crlf,
  "UTF-16 and CRLF": (text) => utf16(crlf(text)),
  "big-endian UTF-16": (text) => utf16(text).swap16(),
};
const latin1 = (text) => Buffer.from(text, "latin1");

/** A page keeps its line endings, which a browser does not see. */
function outputsOf(project, record) {
  const outputs = project.outputs(record);
  return { ...outputs, "index.html": outputs["index.html"].replaceAll("\r\n", "\n") };
}

describe.each(Object.entries(SAVES))("with %s", (_name, save) => {
  test("the output is that of clean files, and each edit is seen and named", async () => {
    const [clean, saved] = [appSavedBy(), appSavedBy(save)];
    const first = await saved.build();
    expect(first.warnings).toEqual([]);
    expect(await saved.printed(first)).toBe('["é\\nß","naïve","😀",1,"Zürich","héllo\\nworld","plain","acute"]');
    let outputs = outputsOf(saved, first);
    expect(outputs).toEqual(outputsOf(clean, await clean.build({ cache: false })));

    for (const [file, [text, [from, to], cause]] of Object.entries(FILES)) {
      clean.write(file, text.replace(from, to));
      saved.write(file, save(text.replace(from, to)));
      const record = await saved.build();
      expect(subjects(record.causes)).toEqual([cause]);
      expect(record.ignored).toEqual([]);
      expect(outputsOf(saved, record), file).not.toEqual(outputs);
      outputs = outputsOf(saved, record);
    }
    expect(outputs).toEqual(outputsOf(clean, await clean.build({ cache: false })));
  });

  test("saving the configs again in that way rebuilds nothing", async () => {
    const app = appSavedBy();
    await app.build();
    const configs = ["package.json", "tsconfig.json", "culprit.config.json", ".browserslistrc", ".env"];
    for (const file of configs) app.write(file, save(FILES[file][0]));
    const record = await app.build();
    expect([record.causes, record.modules.rebuilt]).toEqual([[], []]);
    expect(new Set(record.ignored.map(({ why }) => why))).toEqual(new Set(["same-content"]));
  });

  test.each([
    ["src/index.js", '// 😀\nlet a = "😀"; let 1;\n', 2, 19],
    ["tsconfig.json", '{\n"a": "😀" "b": 1 }\n', 2, 11],
  ])("a fault in %s is at its line and column", async (file, text, line, column) => {
    const project = new SavedProject({ "src/index.js": 'import "./a.ts";', "src/a.ts": "", [file]: save(text) });
    expect(await project.error()).toMatchObject({ file, line, column });
  });
});

test("UTF-16 with no mark is refused by name in each kind of file, until it is mended", async () => {
  const app = appSavedBy();
  const good = app.outputs(await app.build());
  for (const [file, [text]] of Object.entries(FILES)) {
    app.write(file, Buffer.from(text, "utf16le"));
    expect(await app.error()).toMatchObject({ file, line: 1, message: expect.stringContaining("UTF-16") });
    app.write(file, text);
    expect(app.outputs(await app.build())).toEqual(good);
  }
});

test("a line that PowerShell appended to .env fails the build, shows no value, and is its cause", async () => {
  const project = new SavedProject({ "src/index.js": "console.log(process.env.B);", ".env": "A=hunter2\n" });
  await project.build();
  project.write(".env", Buffer.concat([Buffer.from("A=hunter2\n"), Buffer.from("B=2\r\n", "utf16le")]));
  const failed = await project.tryBuild();
  expect(failed.errors).toMatchObject([{ file: ".env", line: 2, message: expect.stringContaining("as UTF-8") }]);
  expect(subjects(failed.causes)).toEqual(["file .env"]);
  expect(JSON.stringify(project.detailed(failed))).not.toContain("hunter2");
  expect(await project.printed(await project.rebuild({ ".env": "B=2\n" }))).toBe("2");
});

test("a script config may have a mark and CRLF, and is told that Node runs no UTF-16", async () => {
  const config = 'export default {\n  define: { A: "1" },\n};\n';
  for (const file of ["culprit.config.mjs", "culprit.config.ts"]) {
    const project = new SavedProject({ "src/index.js": "console.log(A);", [file]: `\uFEFF${crlf(config)}` });
    expect(await project.printed(await project.build())).toBe("1");
    project.write(file, utf16(config));
    expect(await project.error()).toMatchObject({ file, message: expect.stringContaining("UTF-16") });
  }
});

test("Less reads the files that it imports as they were saved", async () => {
  const project = new SavedProject({
    "src/index.js": 'import "./a.less";',
    "src/a.less": '\uFEFF@import "my pärt";\r\n',
    "src/my pärt.less": utf16('p { content: "é" }\r\n'),
  }).uses("less");
  expect(project.outputs(await project.build())["index.css"]).toContain('"\\e9"');
});

test("text that another tool read may keep its mark, and a damaged .env gives what dotenv gives", () => {
  for (const [file, [text]] of Object.entries(FILES).filter(([name]) => formatOf(name)))
    expect(tryParseConfig(file, `\uFEFF${String(text)}`)).toEqual(parseConfig(file, text));
  expect(tryParseConfig(".env", "A=hunter2\nB\0=\x002\0")).toEqual({ A: "hunter2" });
});

describe("bytes that are not UTF-8", () => {
  test.each([
    ["src/main.tsx", { file: "src/main.tsx", line: 1, column: 17 }, 'console.log("café");'],
    ["src/look.css", { file: "src/look.css", line: 2, column: 13 }],
    ["index.html", { file: "index.html", line: 2, column: 11 }],
    ["src/data.json", { file: "src/data.json", line: 2, column: 14 }],
    ["culprit.config.json", { file: "culprit.config.json", line: 3, column: 31 }],
    ["src/named.json", { file: "src/named.json", message: expect.stringContaining('"word"') }, '{ "word": "é" }'],
    [".env", { message: expect.stringContaining("GREETING") }],
  ])("in %s are a warning, cached or not, until they are gone", async (file, place, text = FILES[file][0]) => {
    const app = appSavedBy();
    app.write(file, latin1(text));
    const warning = { message: expect.stringContaining("as UTF-8"), ...place };
    expect((await app.build()).warnings).toMatchObject([warning]);
    app.write("src/one.ts", "export const lib = 3;");
    expect((await app.build()).warnings).toMatchObject([warning]);
    app.write(file, text);
    expect((await app.build()).warnings).toEqual([]);
  });

  test("are not blamed where nothing reads them, nor on a file that spells the character out", async () => {
    const project = new SavedProject({
      "package.json": latin1('{ "author": "Zoë" }'),
      ".env": latin1("# café\nA=1\n"),
      "src/index.js": 'import "lib"; import "./mixed.js"; console.log("\uFFFD\0", process.env.A);',
      "src/mixed.js": Buffer.concat([Buffer.from("// \uFFFD\n"), latin1("// é")]),
      "node_modules/lib/index.js": latin1("// ©"),
    });
    expect((await project.build()).warnings).toMatchObject([{ file: "src/mixed.js", line: 2, column: 4 }]);
  });
});
