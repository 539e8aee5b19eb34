import { afterEach, expect, test, vi } from "vitest";
import { diagnosticLines } from "./diagnostics.ts";
import { ProgressLine } from "./progress.ts";
import { detailLines, summaryLines } from "./report.ts";
import { printableJson, styleFor } from "./style.ts";

const plain = styleFor({});
const cause = (fields) => ({ change: "changed", modules: ["a"], cameOutSame: 0, verdict: "needed", ...fields });
const base = {
  id: 2,
  previous: 1,
  tool: "culprit",
  mode: "production",
  status: "ok",
  durationMs: 2000,
  modules: { total: 227, rebuilt: Array(157).fill("m") },
  phases: [],
  warnings: [],
  causes: [],
  ignored: [],
  stale: [],
  outputs: [],
};

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

test("causes line up in columns", () => {
  const modules = Array.from({ length: 155 }, (_, n) => `m${n}`);
  const causes = [
    cause({
      kind: "key",
      file: "package.json",
      path: ["browserslist"],
      before: "chrome 120",
      after: "chrome 70",
      modules,
      costMs: 1900,
    }),
    cause({ kind: "option", path: ["define", "__API__"], before: '"/v1"', after: '"/v2"', costMs: 12 }),
    cause({ kind: "file", file: "src/theme.css", costMs: 2, verdict: "needless" }),
  ];
  const ignored = [{ kind: "key", file: "package.json", path: ["version"], why: "unread" }];
  expect(summaryLines({ ...base, causes, ignored }, plain)).toEqual([
    "Rebuilt 157 of 227 modules in 2.0 s",
    '  155  1.9 s  package.json › browserslist   "chrome 120" → "chrome 70"',
    '    1  12 ms  option define.__API__         "/v1" → "/v2"',
    "    1   2 ms  src/theme.css                 content changed   needless: same result",
    "  No effect: package.json › version (nothing reads it)",
  ]);
});

test("control characters in a record never reach the terminal", () => {
  const odd = "a\u001b[2J\u009b\u0007\r\u202eb";
  const change = cause({
    kind: "key",
    file: odd,
    path: [odd],
    before: odd,
    after: [odd],
    modules: [odd],
    note: odd,
    fix: odd,
    costMs: 1,
  });
  const record = {
    ...base,
    mode: odd,
    git: { branch: odd },
    causes: [change],
    stale: [change],
    ignored: [{ ...change, why: "unread" }],
    phases: [{ name: odd, ms: 1 }],
    outputs: [{ file: odd, bytes: 1, change: "added" }],
    warnings: [{ file: odd, message: odd, frame: `> ${odd}\n${odd}` }],
  };
  const printed = [summaryLines, detailLines, diagnosticLines].flatMap((lines) => lines(record, plain));
  expect([...printed, printableJson(record)].join("")).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(JSON.parse(printableJson(record))).toEqual(record);
});

test.each([
  [true, {}, true],
  [true, { NO_COLOR: "1" }, false],
  [true, { TERM: "dumb" }, false],
  [false, { CI: "true" }, false],
])("terminal %s with %j: colour %s", (isTTY, env, coloured) => {
  expect(styleFor({ isTTY }, env).red("x") !== "x").toBe(coloured);
});

test.each([
  [true, 300, ""],
  [false, 400, ""],
  [true, 400, "\r\u001b[KCompiling: 5 of 4,000 modules (0 s)\r\u001b[K"],
])("progress on terminal %s after %d ms", (isTTY, ms, expected) => {
  vi.useFakeTimers();
  vi.stubEnv("TERM", "xterm");
  let written = "";
  const progress = new ProgressLine({ isTTY, columns: 80, write: (text) => (written += text) });
  progress.show({ phase: "compile", done: 5, total: 4000 });
  vi.advanceTimersByTime(ms);
  progress.clear();
  vi.advanceTimersByTime(1000);
  expect(written).toBe(expected);
});
