import { expect, test } from "vitest";
import { unhashedName } from "./output-names.ts";

test.each([
  ["main.1a2b3.js", "main.js"],
  ["main-1a2b3c.js", "main.js"],
  ["main_1a2b3c.js", "main.js"],
  ["main~1a2b3c.js", "main.js"],
  ["main.abcdef.js", "main.js"],
  ["main.Zx_9-q.js", "main.js"],
  ["main~qwxyzk.js", "main.js"],
  ["main.1a2b.js", "main.1a2b.js"],
  ["date-Picker2.js", "date-Picker2.js"],
  ["font.woff2", "font.woff2"],
  ["v.12345/main.js", "v.12345/main.js"],
  ["main.1a2b3c4d.chunk.js", "main.chunk.js"],
  ["main.1a2b3c4d.js.map", "main.js.map"],
  ["main.1a2b3c4d.js.LICENSE.txt", "main.js.LICENSE.txt"],
])("%s pairs as %s", (file, name) => expect(unhashedName(file)).toBe(name));

test.each([
  ["app.Admin.1a2b3c.js", { chunk: "app.Admin" }, "app.Admin.js"],
  ["page-12345.js", { chunk: "page-12345" }, "page-12345.js"],
  ["js/pages/home-1a2b3c.js", { chunk: "pages/home" }, "js/pages/home.js"],
  ["js/1a2b3c4d.js.map", { chunk: "main", hashes: ["1a2b3c4d"] }, "js/main.js.map"],
  ["17.1a2b3c4d.js", { chunk: "cart" }, "cart.js"],
  ["main-Zx9q.js", { chunk: "main", hashes: ["Zx9q"] }, "main.js"],
  ["bundle.js", { chunk: "main" }, "bundle.js"],
  ["jquery.validate.js", { hashes: [] }, "jquery.validate.js"],
])("the tool's word wins: %s with %j pairs as %s", (file, hints, name) => expect(unhashedName(file, hints)).toBe(name));
