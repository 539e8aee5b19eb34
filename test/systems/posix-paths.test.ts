import * as paths from "@culprit/engine/paths";
import { expect, test, vi } from "vitest";

vi.mock("node:path", async (original) => {
  const { posix } = await original();
  return { ...posix, default: posix };
});

test("off Windows, a backslash and a colon are parts of a name", () => {
  expect(paths.toProjectPath("/app", "/app/a\\b.ts")).toBe("a\\b.ts");
  expect(paths.projectPathFrom("/app", "src", "a\\b.ts")).toBe("src/a\\b.ts");
  expect([paths.isOutside("a:b.ts"), paths.isRootOrAbove("D:")]).toEqual([false, false]);
});

test("off Windows, paths that differ in case differ until the disk is asked", () => {
  const inside = ["/app/a.ts", "/App/a.ts", "/app", "/app-two/a.ts"].filter((file) => paths.isInside("/app", file));
  expect(inside).toEqual(["/app/a.ts"]);
  expect(paths.isInside("/", "/app")).toBe(true);
});
