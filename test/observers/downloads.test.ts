import { expect, onTestFinished, test } from "vitest";
import { chainsOf } from "../support/downloads.ts";
import { bundlerApp } from "./bundler-app.ts";
import { ParcelApp } from "./parcel-app.ts";

const LONG = { timeout: 300_000 };

/** Its modules need no loader. Those of `cart` and `help` are not joined, so each has an id. */
const sources = ({ price = 1, isNamed = false, hasMore = false }) => {
  const lazy = (name) =>
    `import(${isNamed ? `/* webpackChunkName: "${name}" */ ` : ""}"./${name}.cjs").then(console.log);`;
  return {
    "src/index.mjs": `${hasMore ? 'import "./more.cjs";' : ""} ${lazy("cart")} ${lazy("help")}`,
    "src/more.cjs": "console.log(exports);",
    "src/cart.cjs": `exports.price = ${price};`,
    "src/help.cjs": 'exports.help = "help";',
  };
};
const config = (optimization, hash = "contenthash") => `config.entry = "./src/index.mjs";
config.cache = false;
config.output.filename = "[name].[${hash}:8].js";
Object.assign(config.optimization, ${JSON.stringify(optimization)});`;
const adviceOf = ({ downloads }) =>
  Object.fromEntries((downloads.advice ?? []).map((each) => [each.kind, each.outputs.toSorted()]));

test.each(["webpack", "rspack"])(
  "%s: unstable ids, the runtime and unnamed chunks, before and after their fixes",
  LONG,
  async (tool) => {
    const unstable = config({ moduleIds: "natural", chunkIds: "natural" });
    const app = await bundlerApp(tool, { files: sources({}), config: unstable, linked: true });
    const after = (state) => {
      app.edit(sources(state));
      return app.observe();
    };
    await app.observe();

    const priced = await after({ price: 2 });
    const cart = priced.downloads.files.find(({ name }) => name !== "main.js").name;
    expect(chainsOf(app, priced)).toEqual({
      [cart]: "code ← src/cart.cjs",
      "main.js": `references ← ${cart} ← src/cart.cjs`,
    });
    expect(adviceOf(priced)).toEqual({ runtime: ["main.js"], "unnamed-chunks": [cart] });

    const grown = await after({ price: 2, hasMore: true });
    const { "main.js": main, ...lazy } = chainsOf(app, grown);
    expect(main).toBe("code ← src/index.mjs");
    expect(Object.values(lazy)).toEqual(["ids ← src/index.mjs", "ids ← src/index.mjs"]);
    expect(adviceOf(grown)["unstable-ids"]).toEqual(Object.keys(lazy).sort());
    expect((await app.culprit(["why"])).stdout).toMatch(
      /Unstable ids changed \d\.js and \d\.js\.\n +Set optimization.moduleIds and optimization.chunkIds to "deterministic"/,
    );

    app.configure(config({ moduleIds: "deterministic", chunkIds: "deterministic", runtimeChunk: "single" }));
    await after({ isNamed: true });
    const repriced = await after({ isNamed: true, price: 2 });
    expect(chainsOf(app, repriced)).toEqual({
      "cart.js": "code ← src/cart.cjs",
      "runtime.js": "references ← cart.js ← src/cart.cjs",
    });
    const regrown = await after({ isNamed: true, price: 2, hasMore: true });
    expect(Object.keys(chainsOf(app, regrown)).filter((name) => name !== "runtime.js")).toEqual(["main.js"]);
    expect([adviceOf(repriced), adviceOf(regrown)]).toEqual([{}, {}]);
  },
);

test(
  "a hash of the whole build renames what did not change, and files that are all hash pair by chunk",
  LONG,
  async () => {
    const app = await bundlerApp("rspack", {
      files: sources({ isNamed: true }),
      config: config({}, "fullhash"),
      linked: true,
    });
    await app.observe();
    app.edit(sources({ isNamed: true, price: 2 }));
    const record = await app.observe();
    expect(chainsOf(app, record)).toEqual({ "cart.js": "code ← src/cart.cjs", "help.js": "name", "main.js": "name" });
    expect(adviceOf(record)).toEqual({ "build-hash": ["help.js", "main.js"] });

    app.configure(`${config({})} config.output.filename = "[contenthash].js";`);
    await app.observe();
    app.edit(sources({ isNamed: true, price: 3 }));
    expect(chainsOf(app, await app.observe())).toEqual({
      "cart.js": "code ← src/cart.cjs",
      "main.js": "references ← cart.js ← src/cart.cjs",
    });
  },
);

test("Parcel: the page is downloaded again for the name of a lazy bundle", LONG, async () => {
  const app = await ParcelApp.create();
  onTestFinished(app.dispose);
  app.write("src/main.ts", 'import("./leaf").then(console.log);');
  await app.build();
  app.replace("src/leaf.ts", "leaf 1", "leaf 2");
  const chains = chainsOf(app, await app.build());
  expect(chains["dist/leaf.js"]).toBe("code ← src/leaf.ts");
  expect(chains["dist/index.html"]).toMatch(/^references ← .*dist\/leaf.js ← src\/leaf.ts$/);
  expect(Object.values(chains).filter((chain) => !chain.startsWith("references"))).toHaveLength(1);
});
