import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import net from "node:net";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { startServer } from "../shared-cache/team.ts";
import { folderWith } from "../support/command-line.ts";
import { Project } from "../support/project.ts";
import { watching } from "../support/watching.ts";

const SITE = {
  "index.html": '<!doctype html><script type="module" src="./main.js"></script>',
  "main.js": "f();",
  "public/deep/a.txt": "served",
  "private/a.txt": "private",
};

async function served(settings = {}) {
  const project = new Project(SITE);
  const watcher = await watching({ root: project.root, env: {}, serve: { port: 0 }, ...settings });
  await watcher.next();
  // Unlike fetch, this sends the path and the host as they are given.
  const ask = async (path, headers = {}) => {
    const [response] = await once(http.request(watcher.url, { path, headers }).end(), "response");
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  };
  return { project, ask };
}

test("the development server listens on loopback alone, and answers no other site", async () => {
  const listen = vi.spyOn(net.Server.prototype, "listen");
  onTestFinished(() => listen.mockRestore());
  const { ask } = await served();
  expect(listen.mock.contexts.map((server) => server.address().address)).toEqual(["127.0.0.1"]);

  for (const path of ["/deep/a.txt", "/__culprit/events", "/__culprit/client.js"]) {
    for (const host of ["example.invalid:3000", "127.0.0.1.example.invalid", "notlocalhost", "localhost@a.invalid"]) {
      expect((await ask(path, { host })).status, host).toBe(403);
    }
  }
  const { body, headers } = await ask("/deep/a.txt", { origin: "https://example.invalid" });
  expect([body, headers["cross-origin-resource-policy"]]).toEqual(["served", "same-site"]);
  expect(headers).not.toHaveProperty("access-control-allow-origin");
});

test.each(["dist", "private/out", "../out"])("it serves nothing beside the outputs in %s", async (outDir) => {
  const { project, ask } = await served({ outDir });
  expect((await ask("/deep/a.txt")).body).toBe("served");
  const ups = ["..", "%2e%2e", ".%2E", "%252e%252e", "deep/../.."];
  const climbs = ups.flatMap((up) => ["/", "%2f", "\\", "%5c"].map((slash) => `/${up}${slash}`));
  const paths = climbs.flatMap((climb) => ["private/a.txt", "a.txt"].map((file) => climb + file));
  for (const path of [...paths, "/private/a.txt", `/${project.path("private/a.txt")}`, "/deep/a.txt%00"]) {
    expect((await ask(path)).status, path).toBe(404);
    expect((await ask(path, { accept: "text/html" })).body, path).toContain("<!doctype html>");
  }
});

test.each([
  ["dist/deep/a.txt", "private/a.txt"],
  ["dist/deep", "private"],
])("it follows no link at %s", async (link, target) => {
  const { project, ask } = await served();
  project.edit({ [link]: null });
  project.link(link, target);
  expect((await ask("/deep/a.txt")).status).toBe(404);
});

test("no command opens a connection or looks up a name, unless it is given a shared cache", async () => {
  // Every TCP, TLS, HTTP and fetch call goes through the first. Child processes load this too.
  const listener = `const fs = require("fs"), dns = require("dns");
    const ways = [[require("net").Socket.prototype, "connect"], [require("dgram").Socket.prototype, "bind"]];
    for (const [object, name] of [...ways, [dns, "lookup"], [dns.promises, "lookup"]]) {
      const original = object[name];
      object[name] = function (...args) {
        fs.appendFileSync(__dirname + "/calls", name + "\\n");
        return original.apply(this, args);
      };
    }`;
  const app = folderWith({ ...SITE, "listener.cjs": listener, calls: "" });
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(`${app.root}/listener.cjs`)}`, CULPRIT_REMOTE_CACHE: "" };
  const calls = () => fs.readFileSync(`${app.root}/calls`, "utf8");
  const commands = [["build"], ["verify"], ["export", "--html"], ["run", "--", "node", "-e", "0"], ["clean"]];
  for (const command of commands) expect((await app.culprit(command, env)).status, command[0]).toBe(0);
  expect(calls()).toBe("");

  await app.culprit(["build"], { ...env, CULPRIT_REMOTE_CACHE: (await startServer()).url });
  expect(calls()).toBe("connect\n");
});
