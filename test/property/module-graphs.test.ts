import { expect, test } from "vitest";
import { isJoined } from "../bundler/helpers.ts";
import { Project } from "../support/project.ts";
import { bothLinks } from "./both-links.ts";
import { Random } from "./random.ts";

const MODULES = 6;
const GRAPHS = 40;

/** Module `n` exports `vn`, `upn` and a default. Each line reads `to`, under a name that no other line has. */
const IMPORTS = [
  (path) => `import "${path}";`,
  (path, to, id) => `import { v${to} as ${id} } from "${path}"; look(() => ${id});`,
  (path, to, id) => `import { up${to} as ${id} } from "${path}"; look(() => ${id}());`,
  (path, _to, id) => `import ${id} from "${path}"; look(() => typeof ${id});`,
  (path, _to, id) =>
    `import * as ${id} from "${path}"; look(() => Object.entries(${id}).map(([k, v]) => k + typeof v));`,
  (path, to, id) => `export { v${to} as ${id} } from "${path}";`,
  (path) => `export * from "${path}";`,
];

/** Cycles are frequent. CommonJS and required modules are leaves, since esbuild's own cycles through those throw. */
function graph(random, folder) {
  const isCommonJs = Array.from({ length: MODULES }, (_, index) => index > 2 && random.chance(40));
  const moduleOf = (own) => {
    if (isCommonJs[own])
      return `console.log("${folder}", ${own}); exports.__esModule = ${random.chance(50)}; exports.default = 1;
        exports.v${own} = 0; exports.up${own} = () => ++exports.v${own};`;
    const imported = new Set();
    const lines = Array.from({ length: 1 + random.below(3) }, (_, index) => {
      const to = (own + 1 + random.below(MODULES - 1)) % MODULES;
      const [path, id] = [`./m${to}.js`, `i${own}_${index}`];
      if (isCommonJs[to] && random.chance(20)) return `look(() => require("${path}").up${to}());`;
      const line = random.pick(IMPORTS)(path, to, id);
      // esbuild binds CommonJS anew at each statement, so a cycle between two of them throws there alone.
      if (isCommonJs[to] && imported.has(to)) return "";
      imported.add(to);
      return line;
    });
    return `console.log("${folder}", ${own}); ${lines.join("\n")}
      export let v${own} = 0; export function up${own}() { return String(++v${own}); } export default ${own};`;
  };
  return isCommonJs.map((_, own) => [`src/${folder}/m${own}.js`, moduleOf(own)]);
}

test.for([1, 2])("random module graphs run alike under both links, seed %i", async (seed) => {
  const random = new Random(seed + Number(process.env.PROPERTY_SEED ?? 0));
  const folders = Array.from({ length: GRAPHS }, (_, index) => `g${index}`);
  const project = new Project({
    "package.json": seed % 2 ? {} : { type: "module" },
    ...Object.fromEntries(folders.flatMap((folder) => graph(random, folder))),
    // Each value is read at once, and again when all modules have run.
    "src/look.js": `export const looks = [];
      globalThis.look = (read) => { looks.push(read); try { console.log(read()); } catch { console.log("threw"); } };`,
    "src/index.js": `import { looks } from "./look.js"; ${folders.map((folder) => `import "./${folder}/m0.js";`).join("\n")}
      for (const read of [...looks]) look(read);`,
  });
  const record = await project.build({ mode: "development" });
  expect(isJoined(project, record)).toBe(true);
  const { joined, linked } = await bothLinks({ root: project.root, env: {}, mode: "development" }, record);
  expect(joined.printed.length).toBeGreaterThan(GRAPHS * MODULES);
  expect(joined).toEqual(linked);
});
