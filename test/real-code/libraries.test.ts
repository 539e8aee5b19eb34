import esbuild from "esbuild";
import { expect, test } from "vitest";
import { isJoined } from "../bundler/helpers.ts";
import { run } from "../support/command-line.ts";
import { compareWithEnhancedResolve } from "../support/enhanced-resolve.ts";
import { Project } from "../support/project.ts";

const LIBRARIES = [
  {
    name: "three",
    modules: 380,
    code: `import * as all from "three/src/Three.js";
      const mesh = new all.Mesh(new all.BoxGeometry(2, 4, 6), new all.MeshBasicMaterial());
      mesh.position.x = 1;
      const hits = new all.Raycaster(new all.Vector3(1, 0.5, 9), new all.Vector3(0, 0, -1)).intersectObject(mesh);
      const result = [new all.Box3().setFromObject(mesh).max.toArray(), hits[0].distance, all.ShaderChunk.common];`,
    starts: [[2, 2, 3], 6],
  },
  {
    name: "rxjs",
    modules: 200,
    code: `import * as all from "../node_modules/rxjs/src/index.ts";
      const odd = all.range(1, 6).pipe(all.filter((n) => n % 2), all.mergeMap((n) => all.of(n * n)), all.toArray());
      const result = Promise.all([all.lastValueFrom(odd.pipe(all.observeOn(all.asapScheduler)))]);`,
    starts: [[1, 9, 25]],
  },
  {
    name: "zod",
    modules: 90,
    conditions: ["@zod/source"],
    code: `import * as all from "zod";
      const user = all.object({ name: all.string().min(2), age: all.number().default(7) });
      const result = [user.parse({ name: "Al" }), user.safeParse({ name: 1 }).error.issues, all.toJSONSchema(user)];`,
    starts: [{ name: "Al", age: 7 }],
    holds: /zod\/src\/index\.ts$/,
  },
  {
    name: "lodash-es",
    modules: 640,
    code: `import _, * as all from "lodash-es";
      const result = [_([1, 2, 3, 4]).map((n) => n * 2).chunk(3).value(), all.template("<%= a %>!")({ a: 1 })];`,
    starts: [[[2, 4, 6], [8]], "1!"],
  },
  {
    name: "preact",
    modules: 20,
    alias: {
      "preact/compat": "./node_modules/preact/compat/src/index.js",
      "preact/hooks": "./node_modules/preact/hooks/src/index.js",
      preact: "./node_modules/preact/src/index.js",
    },
    code: `import * as all from "preact/compat";
      const element = all.cloneElement(all.createElement("a", { href: "/" }, "x", "y"), { id: "z" });
      const result = [all.isValidElement(element), all.Children.count(element.props.children), element.props];`,
    starts: [true, 2],
    holds: /preact\/src\/diff\/index\.js$/,
  },
  {
    name: "date-fns",
    modules: 800,
    code: `import * as all from "date-fns";
      import * as locales from "date-fns/locale";
      const result = [all.format(new Date(2020, 2, 1), "PPPP", { locale: locales.de }), Object.keys(locales).sort()];`,
    starts: ["Sonntag, 1. März 2020"],
  },
];

test.for(LIBRARIES)("$name runs as esbuild's bundle of it does", async (library) => {
  const { name, code, conditions = [], alias = {} } = library;
  const project = new Project({
    "src/index.js": `${code}
      const exported = Object.keys(all).sort().map((name) => [name, typeof all[name]]);
      Promise.resolve(result).then((result) => console.log(JSON.stringify({ result, exported })));`,
    "culprit.config.json": { conditions, alias },
  }).uses(name);
  const record = await project.build();
  expect(record.warnings).toEqual([]);
  expect(record.modules.total).toBeGreaterThan(library.modules);
  expect(record.modules.rebuilt).toContainEqual(expect.stringMatching(library.holds ?? name));

  await esbuild.build({
    absWorkingDir: project.root,
    entryPoints: ["src/index.js"],
    outfile: "plain.mjs",
    bundle: true,
    format: "esm",
    logLevel: "error",
    conditions: ["module", ...conditions],
    alias,
  });
  const ours = JSON.parse(await project.printed(record));
  expect(ours).toEqual(JSON.parse((await run(process.execPath, [project.path("plain.mjs")])).stdout));
  expect(ours.result.slice(0, library.starts.length)).toEqual(library.starts);

  const joined = await project.build({ mode: "development", outDir: "joined" });
  expect(isJoined(project, joined)).toBe(true);
  expect(JSON.parse(await project.printed(joined))).toEqual(ours);

  const absolute = Object.fromEntries(Object.entries(alias).map(([from, to]) => [`${from}$`, project.path(to)]));
  expect(compareWithEnhancedResolve(project, record, { conditions, alias: absolute })).toBeGreaterThan(library.modules);

  project.edit({ "package.json": { name: "app", version: "2.0.0" } });
  expect(await project.build()).toMatchObject({ modules: { rebuilt: [] }, causes: [] });
});
