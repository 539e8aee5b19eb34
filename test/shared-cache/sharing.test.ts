import path from "node:path";
import { forecast } from "@culprit/engine";
import { describe, expect, test } from "vitest";
import { run } from "../support/command-line.ts";
import { Project } from "../support/project.ts";
import { CHECKOUT, scratchFolder } from "../support/workspace-folder.ts";
import { APP, checkout, inCi, MODULES, PATIENT, startServer, stateHolding, tree, warningsOf } from "./team.ts";

const culprit = (project, args, env = {}) =>
  run(process.execPath, [path.join(CHECKOUT, "dist/cli.js"), ...args], {
    cwd: project.root,
    env: { CI: "", ...project.env, ...env },
  });

test("a second checkout of a Babel app compiles nothing, and gives the same bytes", async () => {
  const { url } = await startServer();
  const files = {
    ...APP,
    "src/b.js":
      'import "./b.css";\nimport logo from "./logo.svg";\nexport { name as b } from "../package.json";\nconsole.log(logo);\n',
    "src/b.css": ".b { color: red }",
    "src/logo.svg": "<svg/>",
    "babel.config.json": { plugins: ["./shout.cjs"] },
    "shout.cjs":
      'module.exports = () => ({ visitor: { StringLiteral({ node }) { if (node.value === "first") node.value = "FIRST"; } } });',
  };
  const ci = inCi(url, files).uses("@babel/core");
  const made = await ci.build();
  expect(made.shared).toEqual({ server: url, taken: [], sent: made.modules.total });

  const clone = checkout(url, files).uses("@babel/core");
  const record = await clone.build();
  expect(record).toMatchObject({ modules: { rebuilt: [] }, warnings: [] });
  expect(record.shared).toEqual({ server: url, taken: made.modules.rebuilt, sent: 0 });
  expect(clone.outputs(record)).toEqual(ci.outputs(made));
  expect(await clone.printed(record)).toContain("FIRST app");
  expect((await culprit(clone, ["why", "src/a.js"])).stdout).toContain("the shared cache had a result");

  // What was taken is watched like anything compiled here, the plugin's own code included.
  const edited = await clone.rebuild({ "shout.cjs": files["shout.cjs"].replace("FIRST", "LOUD") });
  expect(edited.causes).toMatchObject([{ file: "shout.cjs" }]);
  expect(await clone.printed(edited)).toContain("LOUD app");
});

test("a result is taken only where its reads hold", async () => {
  const { url } = await startServer();
  const app = (flag, more = {}) => ({
    ...APP,
    "src/a.js": "export const a = FLAG;\n",
    "culprit.config.json": { define: { FLAG: flag }, cache: { remote: PATIENT } },
    ...more,
  });
  const compiled = async (project) => (await project.rebuild()).modules.rebuilt;
  await inCi(url, app("1")).build();
  expect(await compiled(inCi(url, app("2")))).toEqual(["src/a.js"]);
  expect(await compiled(checkout(url, app("1")))).toEqual([]);
  expect(await compiled(checkout(url, app("2", { "src/b.js": "export const b = 0;" })))).toEqual(["src/b.js"]);
  expect(await compiled(checkout(url, app("2", { ".browserslistrc": "chrome 70" })))).toEqual(MODULES);
});

test.each([
  ["keeps its imports", 'export const a = "pulled";\n'],
  ["gains an import", 'export { b as a } from "./b.js";\n'],
])("a pulled module that %s is taken, and its edit is the cause", async (_, text) => {
  const { url } = await startServer();
  const [ci, mine] = [inCi(url), checkout(url)];
  for (const project of [ci, mine]) await project.build();
  expect((await ci.rebuild({ "src/a.js": text })).shared.sent).toBe(1);
  expect(await mine.rebuild({ "src/a.js": text })).toMatchObject({
    modules: { rebuilt: [] },
    causes: [{ kind: "file", file: "src/a.js" }],
    shared: { taken: ["src/a.js"] },
  });
});

test("look-ups are batched", async () => {
  const server = await startServer();
  await inCi(server.url, tree(7, 2)).build();
  await server.client.config("RESETSTAT");
  expect((await checkout(server.url, tree(7, 2)).build()).shared.taken).toHaveLength(57);
  // For each level of imports: its entries, and then their blobs.
  expect(await server.calls("mget")).toBe(6);
});

test("only CI writes unless the option says otherwise, and all that is written expires", async () => {
  const { url, client } = await startServer();
  const set = (remote) => ({ options: { cache: { remote } } });
  const lives = async () => Promise.all((await client.keys("*")).map((key) => client.ttl(key)));
  await checkout(url).build();
  await checkout(url, APP, { CI: "false" }).build();
  await inCi(url).build(set({ write: false }));
  await inCi(url).build({ cache: false });
  expect(await client.dbsize()).toBe(0);

  await checkout(url).build(set({ write: true, ttlDays: 1 }));
  expect(Math.min(...(await lives()))).toBeGreaterThan(0);
  expect(Math.max(...(await lives()))).toBeLessThanOrEqual(86_400);
  // A writer renews what it takes.
  expect((await inCi(url).build()).shared).toMatchObject({ taken: MODULES, sent: 0 });
  expect(Math.min(...(await lives()))).toBeGreaterThan(86_400);
});

test("changing cache.remote rebuilds nothing, and a build with nothing to compile asks no server", async () => {
  const server = await startServer();
  const config = (cache) => ({ "culprit.config.json": { featureFlags: { granularOptionInvalidation: false }, cache } });
  const project = new Project({ ...APP, ...config({}) });
  expect(await project.build()).not.toHaveProperty("shared");
  for (const remote of [server.url, { url: `${server.url}/1`, write: true }, undefined]) {
    project.edit(config({ remote }));
    expect((await forecast({ root: project.root, env: {} })).causes).toEqual([]);
    expect((await project.build()).causes).toEqual([]);
  }
  expect((await project.build({ options: { cache: { remote: server.url } } })).causes).toEqual([]);
  expect(await server.calls("mget")).toBe(0);
});

describe("a secret is never sent", () => {
  const SECRET = "s3cr3t-v4lue";
  const config = (more) => ({ "culprit.config.json": { cache: { remote: PATIENT }, ...more } });
  const reads = (code) => ({ "src/a.js": `export const a = ${code};\n` });
  const plugin = {
    ...config({ plugins: [{ use: "./stamp.mjs", include: "src/a.js" }] }),
    "stamp.mjs":
      'export default { name: "stamp", transform: ({ code }) => ({ code: code.replace("first", process.env.KEY) }) };',
  };
  const script = {
    "culprit.config.json": null,
    "culprit.config.mjs": `export default { define: { X: JSON.stringify(process.env.KEY) }, cache: { remote: ${JSON.stringify(PATIENT)} } };`,
  };

  test.each([
    ["variable KEY", reads("process.env.KEY")],
    ["variable KEY", plugin],
    ["option define.API_TOKEN", { ...reads("API_TOKEN"), ...config({ define: { API_TOKEN: `"${SECRET}"` } }) }],
    ["option define.X", { ...reads("X"), ...script }],
    [
      "keys.json › token",
      { "src/a.js": 'import { token } from "../keys.json";\nexport const a = token;', "keys.json": { token: SECRET } },
    ],
    [".env", { "src/a.js": 'export { default as a } from "../.env?raw";', ".env": `OTHER=${SECRET}` }],
  ])("%s (%#)", async (name, files) => {
    const server = await startServer();
    const ci = inCi(server.url, APP, { KEY: SECRET });
    ci.edit(files);
    const record = await ci.build();
    expect(await ci.printed(record)).toContain(SECRET);
    expect(record.shared).toMatchObject({ sent: record.modules.total - 1, withheld: { modules: 1, secrets: [name] } });
    expect([...(await server.contents()).values()].join()).not.toContain(SECRET);
  });

  test("but a revealed variable is", async () => {
    const { url } = await startServer();
    const files = { ...APP, ...reads("process.env.KEY"), ...config({ revealEnv: ["KEY"] }) };
    await inCi(url, files, { KEY: "public" }).build();
    expect((await checkout(url, files, { KEY: "public" }).build()).modules.rebuilt).toEqual([]);
    expect((await checkout(url, files, { KEY: "other" }).build()).modules.rebuilt).toEqual(["src/a.js"]);
  });
});

describe("the password", () => {
  const password = "hunter2hunter2/@";
  const TRACE = "hunter2";
  const remote = (url) => ({ cache: { remote: { ...PATIENT, url, write: true } } });
  const script = (url) => `export default { cache: { remote: { timeout: 60000, write: true, url: ${url} } } };`;

  test.each([
    ["the config", (url) => ({ files: { "culprit.config.json": remote(url) } })],
    ["the caller's options", (url) => ({ settings: { options: remote(url) } })],
    [
      "a script's .env",
      (url) => ({ files: { "culprit.config.mjs": script("process.env.URL"), ".env": `URL=${url}` } }),
    ],
    [
      "a script's import",
      (url) => ({
        files: {
          "culprit.config.mjs": `import url from "./url.mjs";\n${script("url")}`,
          "url.mjs": `export default "${url}";`,
        },
      }),
    ],
  ])("from %s serves every build, and is kept nowhere", async (_, given) => {
    const { url } = await startServer({ password });
    const { files, settings } = given(url);
    const project = new Project({ ...APP, ...files });
    expect(await project.build(settings)).toMatchObject({ warnings: [], shared: { sent: 3 } });
    project.edit({ ...files, "src/a.js": "export const a = 2;" });
    expect(await project.build(settings)).toMatchObject({ warnings: [], shared: { sent: 1 } });
    expect(stateHolding(project, "export const a = 2")).not.toEqual([]);
    expect(stateHolding(project, TRACE)).toEqual([]);
  });

  test.each([
    [`{ "cache": { "remote": "https://:${TRACE}@127.0.0.1" } }`, /"cache.remote" is wrong: expected a URL such as/],
    [`{ "cache": { "remote": { "url": "redis://:${TRACE}@127.0.0.1", "wirte": true } } }`, /Did you mean "write"/],
    [`{ "cache": { "remote": "redis://:${TRACE}@127.0.0.1" `, /JSON/],
  ])("is not in the error for %s", async (text, message) => {
    const project = new Project({ ...APP, "culprit.config.json": text });
    const { errors } = await project.tryBuild();
    expect(errors).toMatchObject([{ file: "culprit.config.json", message: expect.stringMatching(message) }]);
    expect(errors[0].frame).toContain("***@127.0.0.1");
    expect(stateHolding(project, TRACE)).toEqual([]);
  });

  test("goes over TLS, and only to a server whose certificate is trusted", async () => {
    const folder = scratchFolder();
    const tls = { cert: path.join(folder, "cert.pem"), key: path.join(folder, "key.pem") };
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test".split(" ");
    const names = ["-addext", "subjectAltName=IP:127.0.0.1"];
    const made = await run("openssl", [...request, ...names, "-out", tls.cert, "-keyout", tls.key]);
    expect(made.status, made.stderr).toBe(0);
    const { url } = await startServer({ password, tls });
    const trusting = { NODE_EXTRA_CA_CERTS: tls.cert };

    expect((await culprit(inCi(url), ["build"], trusting)).stdout).toContain("Shared cache: 0 modules taken, 3 sent");
    const clone = checkout(url);
    expect((await culprit(clone, ["build"], trusting)).stdout).toContain("Shared cache: 3 modules taken\n");
    expect(stateHolding(clone, TRACE)).toEqual([]);
    expect(warningsOf(await checkout(url).build())).toEqual([expect.stringContaining("SELF_SIGNED_CERT")]);
  });
});
