import * as paths from "@culprit/engine/paths";
import { expect, test, vi } from "vitest";

vi.mock("node:path", async () => (await import("./windows-disk.ts")).windowsPath());

const ROOT = "C:\\code\\app";

test.each([
  ["C:\\code\\app\\src\\a.ts", "src/a.ts"],
  ["c:\\CODE\\app\\src\\A.ts", "src/A.ts"],
  ["C:/code/app/src/a.ts", "src/a.ts"],
  ["src\\a.ts", "src/a.ts"],
  ["c:\\code\\app\\", "."],
  ["C:\\code\\app-two\\a.ts", "../app-two/a.ts"],
  ["D:\\lib\\a.ts", "D:/lib/a.ts"],
  ["\\\\server\\share\\a.ts", "//server/share/a.ts"],
])("%s is the project path %s, which leads back to it", (file, projectPath) => {
  expect(paths.toProjectPath(ROOT, file)).toBe(projectPath);
  expect(paths.projectPathFrom(ROOT, ".", file)).toBe(projectPath);
  const back = paths.toSystemPath(ROOT, projectPath);
  expect(back).not.toContain("/");
  expect(paths.toProjectPath(ROOT, back)).toBe(projectPath);
  expect(paths.isOutside(projectPath)).toBe(!paths.isAtOrInside(ROOT, back));
});

test("a project may lie on a share, or at the top of a drive", () => {
  expect(paths.toProjectPath("\\\\server\\share\\app", "\\\\SERVER\\share\\app\\a.ts")).toBe("a.ts");
  expect(paths.toProjectPath("D:\\", "d:\\src\\a.ts")).toBe("src/a.ts");
  expect(paths.isInside("D:\\", "d:\\src")).toBe(true);
  expect(paths.isInside("D:\\", "D:\\")).toBe(false);
});

test("what is written is taken from its own folder", () => {
  expect(paths.projectPathFrom(ROOT, "src", "..\\lib\\a.ts")).toBe("lib/a.ts");
  expect(paths.projectPathFrom(ROOT, "src", "..\\..\\APP\\a.ts")).toBe("a.ts");
  expect(paths.projectPathFrom(ROOT, "D:/lib", ".\\a.ts")).toBe("D:/lib/a.ts");
  expect(["C:\\a", "c:/a", "\\\\server\\a", "/a", "a", ".\\a", "node:fs"].filter(paths.isAbsolutePath)).toHaveLength(4);
});

test("the way up from another drive ends at its top, and never enters the project", () => {
  const top = paths.parentOf("D:/lib");
  expect(paths.isRootOrAbove("D:/lib")).toBe(false);
  expect(paths.isRootOrAbove(top)).toBe(true);
  expect(paths.toSystemPath("D:\\app", top)).toBe("D:\\");
});

test.each([
  ["c:/CODE/App/src", true, true],
  ["c:\\code\\app", false, true],
  ["C:\\code\\app-two", false, false],
  ["D:\\code\\app\\src", false, false],
])("whether %s lies in the project", (file, inside, atOrInside) => {
  expect([paths.isInside(ROOT, file), paths.isAtOrInside(ROOT, file)]).toEqual([inside, atOrInside]);
});

test("installed packages are known by backslashes too", () => {
  const folder = `${ROOT}\\node_modules\\a\\node_modules\\@scope\\b`;
  expect(paths.installedPackageOf(`${folder}\\lib\\index.js`)).toEqual({ name: "@scope/b", folder });
  expect([`${folder}\\index.js`, `${ROOT}\\my_node_modules\\a.js`].map(paths.isInstalled)).toEqual([true, false]);
  expect(paths.namesInPath("C:\\a/b")).toEqual(["C:", "a", "b"]);
  expect(paths.joinAsWritten(ROOT, "a", "..")).toBe("C:\\code\\app\\a\\..");
});
