import { expect, test } from "vitest";
import { Project } from "../support/project.ts";

async function builtWithPackageAt(folder) {
  const project = new Project({
    "src/index.js": 'import "lib";',
    [`${folder}/package.json`]: { name: "lib", type: "module" },
    [`${folder}/index.js`]: 'new Worker(new URL("work.js", import.meta.url)); import("./lazy.js");',
    [`${folder}/work.js`]: 'postMessage(new URL("./icon.svg", import.meta.url).href);',
    [`${folder}/lazy.js`]: 'console.log("lazy");',
    [`${folder}/icon.svg`]: "<svg/>",
  });
  project.link("node_modules/lib", folder);
  const record = await project.build({ options: { sourceMap: false } });
  return Object.fromEntries(record.outputs.map(({ file }) => [file, project.read(file)]));
}

test("workers, chunks and assets come out the same wherever a linked package lies", async () => {
  const near = await builtWithPackageAt("vendor/lib");
  expect(Object.keys(near)).toHaveLength(4);
  expect(await builtWithPackageAt("../check out/one/two/node_modules/lib")).toEqual(near);
});
