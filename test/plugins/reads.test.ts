import { expect, test } from "vitest";
import { slotPlugin } from "../scenarios/parts.mjs";
import { after, NOTHING, slotApp } from "./helpers.ts";

test("a plugin's code is a tool", async () => {
  const project = slotApp('"one" + build.options.mode');
  expect(await after(project)).toMatchObject({ prints: "oneproduction b" });
  expect(await after(project)).toMatchObject(NOTHING);
  expect(await after(project, { "slot.mjs": slotPlugin('"two"') })).toMatchObject({
    prints: "two b",
    rebuilt: ["src/a.js"],
    causes: [{ kind: "tool", name: "slot", file: "slot.mjs" }],
  });
});
