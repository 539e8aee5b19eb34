import { expect, test } from "vitest";
import { packageFacts, parseLockfile } from "./lockfiles.ts";

const manifest = { dependencies: { "@scope/debug": "^4.3.0", sibling: "*" } };

/** In each, `packages/lib` needs `@scope/debug`, which needs the older of two copies of `ms`. */
const LOCKFILES = [
  [
    "npm",
    "package-lock.json",
    JSON.stringify({
      packages: {
        "node_modules/@scope/debug": { version: "4.3.4", dependencies: { ms: "2.1.2" } },
        "node_modules/@scope/debug/node_modules/ms": { version: "2.1.2" },
        "node_modules/ms": { version: "2.1.3" },
        "node_modules/sibling": { link: true },
      },
    }),
  ],
  [
    "pnpm",
    "pnpm-lock.yaml",
    `lockfileVersion: '9.0'
importers:
  packages/lib:
    dependencies:
      '@scope/debug':
        specifier: ^4.3.0
        version: 4.3.4(peer@1.0.0)
      sibling:
        specifier: '*'
        version: link:../sibling
snapshots:
  '@scope/debug@4.3.4(peer@1.0.0)':
    dependencies:
      ms: 2.1.2
  ms@2.1.2: {}
  ms@2.1.3: {}
`,
  ],
  [
    "Yarn 1",
    "yarn.lock",
    `# yarn lockfile v1

"@scope/debug@4", "@scope/debug@^4.3.0":
  version "4.3.4"
  integrity sha512-AAAA==
  dependencies:
    ms "2.1.2"

ms@2.1.2:
  version "2.1.2"

ms@^2.1.2:
  version "2.1.3"
`,
  ],
  [
    "later Yarn",
    "yarn.lock",
    `__metadata:
  version: 8
"@scope/debug@npm:4, @scope/debug@npm:^4.3.0":
  version: 4.3.4
  dependencies:
    ms: "npm:2.1.2"
"ms@npm:2.1.2":
  version: 2.1.2
"ms@npm:^2.1.2":
  version: 2.1.3
"sibling@npm:*, sibling@workspace:packages/sibling":
  version: 0.0.0-use.local
`,
  ],
];

test.each(LOCKFILES)("a lockfile of %s gives the packages that one workspace rests on", (_manager, file, text) => {
  const lockfile = parseLockfile(file, text);
  expect(packageFacts(lockfile, lockfile.directOf("packages/lib", manifest))).toMatchObject([
    { subject: { name: "@scope/debug" }, value: "4.3.4" },
    { subject: { name: "ms" }, value: "2.1.2", note: "It is pulled in by @scope/debug." },
  ]);
});

test("a lockfile that is broken, or of another format, is not guessed at", () => {
  expect(parseLockfile("package-lock.json", "{")).toBeUndefined();
  expect(parseLockfile("pnpm-lock.yaml", "lockfileVersion: '6.0'")).toBeUndefined();
  expect(parseLockfile("bun.lock", "{}")).toBeUndefined();
});
