import { expect, test } from "vitest";
import { optionsSetBy } from "./build-flags.ts";

test.each([
  [["minify=false", "publicPath=/a=b/"], { minify: false, publicPath: "/a=b/" }],
  [["featureFlags.x=4", "featureFlags.y=[1]", "featureFlags.x=5"], { featureFlags: { x: 5, y: [1] } }],
  [['featureFlags["a.b=c"]='], { featureFlags: { "a.b=c": "" } }],
  [['define.process.env.API="/v2"', "define.DEBUG=true"], { define: { "process.env.API": '"/v2"', DEBUG: "true" } }],
])("--set %j", (assignments, options) => expect(optionsSetBy(assignments)).toEqual(options));

test("__proto__ is a key like any other", () => {
  expect(JSON.stringify(optionsSetBy(["__proto__.x=1"]))).toBe('{"__proto__":{"x":1}}');
  expect({}.x).toBeUndefined();
});

test.each(["minify", "=1", "a..b=1"])("--set %s is refused", (text) => {
  expect(() => optionsSetBy([text])).toThrow("option.path=VALUE");
});
