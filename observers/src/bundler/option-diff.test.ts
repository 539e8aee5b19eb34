import { hide } from "@culprit/engine/keys";
import { expect, test } from "vitest";
import { diffOptions } from "./option-diff.ts";

const rule = (name, target = "es2022") => ({ test: `/${name}/`, options: { target } });

test("an inserted rule and an edited one are two changes", () => {
  expect(diffOptions([rule("ts"), rule("js")], [rule("txt"), rule("ts", "es2018"), rule("js")])).toEqual([
    { path: ["0"], change: "added", after: rule("txt") },
    { path: ["1", "options", "target"], change: "changed", before: "es2022", after: "es2018" },
  ]);
});

test("a removed rule goes by its old place", () => {
  expect(diffOptions([rule("a"), rule("b"), rule("c")], [rule("a"), rule("c")])).toEqual([
    { path: ["1"], change: "removed", before: rule("b") },
  ]);
});

test("a list of plain values is one value", () => {
  expect(diffOptions([".js"], [".ts", ".js"])).toEqual([
    { path: [], change: "changed", before: [".js"], after: [".ts", ".js"] },
  ]);
});

test("a value that is hidden in only one of two builds has not changed", () => {
  expect(diffOptions({ a: 1, b: 1 }, { a: hide(1), b: hide(2) }).map(({ path }) => path)).toEqual([["b"]]);
});
