import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { buildWith } from "../../engine/src/build/build.ts";
import { Resident } from "../../engine/src/build/resident.ts";
import { packEntry } from "../../engine/src/store/shared/entry.ts";
import { CacheServer } from "../support/cache-server.ts";
import { run } from "../support/command-line.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { checkout, inCi, MODULES, startServer, stateHolding, tree, warningsOf } from "./team.ts";

const impatient = (timeout) => ({ options: { cache: { remote: { timeout } } } });

/** The build passes, with the output of a cold one and a single warning. */
async function survives(project, warning, settings = {}) {
  const record = await project.rebuild({}, settings);
  expect(warningsOf(record)).toEqual([expect.stringMatching(warning)]);
  return record;
}

/** Something on loopback that is no sound server. */
async function listener(onConnection) {
  const server = net.createServer((socket) => onConnection(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `redis://127.0.0.1:${server.address().port}`;
}

test("a server that is down", async () => {
  const server = await startServer();
  await server.stop();
  const project = inCi(server.url);
  await survives(project, /could not be reached \(ECONNREFUSED\)/);
  expect((await project.build()).warnings).toEqual([]);
});

test("a server that is frozen lets the command end", async () => {
  const server = await startServer();
  server.freeze();
  const project = inCi(server.url);
  const command = [path.join(CHECKOUT, "dist/cli.js"), "build", "--json", "--set", "cache.remote.timeout=100"];
  const { status, stdout } = await run(process.execPath, command, { cwd: project.root, env: project.env });
  expect(status).toBe(0);
  expect(warningsOf(JSON.parse(stdout))).toEqual([expect.stringContaining("gave no answer in 100 ms")]);
});

test("a server that always answers, but slowly", async () => {
  const server = await startServer();
  await inCi(server.url, tree(1, 30)).build();
  const url = await listener((socket) => {
    const upstream = net.connect(server.port, "127.0.0.1").on("error", () => {});
    upstream.on("data", (data) => setTimeout(() => socket.write(data), 50));
    socket.on("close", () => upstream.destroy()).pipe(upstream);
  });
  const record = await survives(checkout(url, tree(1, 30)), /waiting for 1000 ms in all|no answer/, impatient(100));
  expect(record.modules.rebuilt).not.toEqual([]);
});

test("a process that builds again does not wait again, and a build can be cancelled while it waits", async () => {
  const cancel = new AbortController();
  let connections = 0;
  const project = checkout(await listener((socket) => (socket.resume(), connections++, cancel.abort())));
  const settings = { root: project.root, env: project.env };
  await expect(buildWith({ ...settings, ...impatient(1e9), signal: cancel.signal }, new Resident())).rejects.toThrow(
    /abort/,
  );

  const resident = new Resident();
  for (const text of ["export const a = 1;", "export const a = 2;"]) {
    project.write("src/a.js", text);
    const record = await buildWith({ ...settings, ...impatient(100) }, resident);
    expect(warningsOf(record)).toEqual([expect.stringContaining("gave no answer")]);
  }
  expect(connections).toBe(2);
});

test("a server that is full still serves what it has", async () => {
  const { url, client } = await startServer();
  await inCi(url).build();
  await client.config("SET", "maxmemory", "1");
  const project = inCi(url);
  project.write("src/a.js", "export const a = 2;");
  expect((await survives(project, /is full/)).shared).toMatchObject({ taken: ["src/b.js", "src/index.js"], sent: 0 });
});

test("a wrong password, none, or a URL that is none", async () => {
  const { url } = await startServer({ password: "right" });
  for (const [credentials, warning] of [
    [":hunter2@", /^The shared cache redis:\/\/127\S+ refused the password/],
    ["", /asks for a password/],
    [":hunter2/#@", /CULPRIT_REMOTE_CACHE must be a URL/],
  ]) {
    const project = inCi(url.replace(":right@", credentials));
    await survives(project, warning);
    expect(stateHolding(project, "hunter2")).toEqual([]);
  }
});

test.each([
  ["another protocol", () => "HTTP/1.1 400 Bad Request\r\n\r\n"],
  ["the wrong type", () => ":1\r\n"],
  ["OK to everything", () => "+OK\r\n"],
  ["more than it was asked", () => "+OK\r\n".repeat(9)],
  ["with the command that it was sent", (data) => `-ERR unknown ${String(data).replaceAll("\r\n", " ")}\r\n`],
])("a server that answers %s", async (_, answer) => {
  const url = await listener((socket) => socket.on("data", (data) => socket.write(answer(data))));
  const project = inCi(url.replace("//", "//:hunter2@"));
  await survives(project, /^The shared cache .* went on without it/, impatient(1000));
  expect(stateHolding(project, "hunter2")).toEqual([]);
});

const repacked = (change) => (value, key) => packEntry(key, JSON.parse(value.subarray(32)).map(change));

test.each([
  ["an entry with other text", "result", (value) => String(value).replace('"bytes":', '"bytes":1')],
  ["an entry of the wrong shape", "result", repacked((node) => ({ ...node, value: 1 }))],
  ["another module's entry", "result", repacked((node) => ({ ...node, id: "transform src/other.js" }))],
  ["a read that makes no sense", "result", repacked((node) => ({ ...node, reads: [["option {", ""]] }))],
  ["a blob with other code", "blob", (value) => `${value};throw 1`],
])("%s is passed over, and the next writer mends it", async (_, kind, damage) => {
  const server = await startServer();
  await inCi(server.url).build();
  for (const [key, value] of await server.contents())
    if (key.startsWith(`culprit:${kind}:`)) await server.client.set(key, damage(value, key));
  expect((await survives(inCi(server.url), /holds damaged entries/)).modules.rebuilt).toEqual(MODULES);
  expect(await checkout(server.url).build()).toMatchObject({ warnings: [], shared: { taken: MODULES } });
});

test("blobs that the server has evicted are a plain miss", async () => {
  const { url, client } = await startServer();
  await inCi(url).build();
  await client.del(await client.keys("culprit:blob:*"));
  expect(await checkout(url).rebuild()).toMatchObject({ warnings: [], modules: { rebuilt: MODULES } });
});

test("a cluster of three serves a second checkout, and a build outlives one of its nodes", async () => {
  const nodes = await Promise.all([1, 2, 3].map(() => startServer({ isCluster: true, password: "shared" })));
  await CacheServer.join(nodes);
  const files = tree(7, 2);
  expect(await inCi(nodes[0].url, files).build()).toMatchObject({ warnings: [], shared: { sent: 57 } });
  for (const { client } of nodes) expect(await client.dbsize()).toBeGreaterThan(0);
  // The user that the manual suggests for those who only read.
  const rights = "on >reads ~culprit:* +mget +info +select +cluster|slots +cluster|info".split(" ");
  for (const { client } of nodes) await client.call("acl", "setuser", "dev", ...rights);
  const asReader = nodes[1].url.replace(":shared@", "dev:reads@");
  expect(await checkout(asReader, files).build()).toMatchObject({ warnings: [], modules: { rebuilt: [] } });
  const { warnings } = await inCi(asReader, files).build();
  expect(warnings).toMatchObject([{ message: expect.stringContaining("set cache.remote.write to false") }]);

  // Progress is first told when the entry has been taken, and before its imports are asked for.
  const onProgress = ({ phase }) => phase === "compile" && nodes[2].child.kill("SIGKILL");
  const { shared, modules } = await survives(inCi(nodes[0].url, files), /went on without it/, { onProgress });
  expect(shared.taken).toContain("src/index.js");
  expect(modules.rebuilt).not.toEqual([]);
  expect(shared.taken.length + modules.rebuilt.length).toBe(57);
});
