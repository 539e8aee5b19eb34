import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { findOnPath } from "./browser.ts";
import { run } from "./command-line.ts";
import { withLock } from "./lock.ts";

const SLOTS = 16_384;
const MOST_STARTS = 5;

/** The server that CULPRIT_CACHE_SERVER names, or one on PATH, or else conda-forge's, fetched once for each machine. */
async function serverProgram() {
  const known = process.env.CULPRIT_CACHE_SERVER ?? findOnPath("valkey-server", "redis-server");
  if (known) return known;
  const folder = path.join(os.homedir(), ".cache/culprit/tools/valkey");
  const program = path.join(folder, "bin/valkey-server");
  await withLock(`${folder}.lock`, async () => {
    if (fs.existsSync(program)) return;
    if (!findOnPath("micromamba"))
      throw new Error("These tests need valkey-server or redis-server on PATH, or micromamba to fetch one.");
    const args = ["create", "-y", "-p", folder, "--override-channels", "-c", "conda-forge", "valkey-server"];
    const { status, stderr } = await run("micromamba", args);
    if (status !== 0) throw new Error(`micromamba could not fetch valkey-server:\n${stderr}`);
  });
  return program;
}

async function freePort() {
  const probe = net.createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((closed) => probe.close(closed));
  return port;
}

/** A real Valkey or Redis on loopback, with a `client` of its own to look into it. The caller stops it. */
export class CacheServer {
  /** `tls` has the files of a certificate and its key. `url` is then of a port that takes only TLS. */
  static async start({ password, tls, isCluster = false } = {}) {
    const program = await serverProgram();
    // Another process may take a free port before the server does.
    for (let starts = 1; ; starts++) {
      const server = new CacheServer();
      [server.port, server.otherPort] = [await freePort(), await freePort()];
      const log = await server.#launch(program, {
        port: server.port,
        ...(password && { requirepass: password }),
        ...(isCluster && { "cluster-enabled": "yes", "cluster-port": server.otherPort }),
        ...(tls && {
          "tls-port": server.otherPort,
          "tls-cert-file": tls.cert,
          "tls-key-file": tls.key,
          "tls-auth-clients": "no",
        }),
      });
      if (log === undefined) {
        const credentials = password ? `:${encodeURIComponent(password)}@` : "";
        server.url = `${tls ? "rediss" : "redis"}://${credentials}127.0.0.1:${tls ? server.otherPort : server.port}`;
        server.client = new Redis({ host: "127.0.0.1", port: server.port, password, protocol: 2, retryStrategy: null });
        server.client.on("error", () => {});
        return server;
      }
      await server.stop();
      if (starts === MOST_STARTS) throw new Error(`${program} did not start:\n${log}`);
    }
  }

  /** Makes one cluster of servers that were started for it, each with an equal share of the slots. */
  static async join(servers) {
    const [first] = servers;
    for (const [index, { client }] of servers.entries()) {
      const [from, to] = [index, index + 1].map((each) => Math.floor((each * SLOTS) / servers.length));
      await client.call("cluster", "addslotsrange", from, to - 1);
      await client.call("cluster", "set-config-epoch", index + 1);
    }
    for (const { client } of servers.slice(1))
      await client.call("cluster", "meet", "127.0.0.1", first.port, first.otherPort);
    // A node tells nobody that it is ready.
    for (const { client } of servers)
      while (!(await client.call("cluster", "info")).includes("cluster_state:ok")) await sleep(50);
  }

  /** Gives the log if it ends before it is ready. */
  #launch(program, settings) {
    this.folder = fs.mkdtempSync(path.join(os.tmpdir(), "culprit-server-"));
    const all = { bind: "127.0.0.1", dir: this.folder, save: "", ...settings };
    this.child = spawn(
      program,
      Object.entries(all).flatMap(([name, value]) => [`--${name}`, String(value)]),
    );
    const kill = () => this.child.kill("SIGKILL");
    process.once("exit", kill);
    this.ended = once(this.child, "close").finally(() => process.off("exit", kill));
    let log = "";
    return new Promise<string | undefined>((resolve, reject) => {
      for (const stream of [this.child.stdout, this.child.stderr])
        stream.on("data", (text) => /ready to accept connections/i.test((log += text)) && resolve(undefined));
      this.ended.then(() => resolve(log), reject);
    });
  }

  /** Every value, by its key. */
  async contents() {
    const keys = await this.client.keys("*");
    return new Map(await Promise.all(keys.map(async (key) => [key, await this.client.getBuffer(key)])));
  }

  /** How often it has run a command. */
  async calls(command) {
    const stats = await this.client.info("commandstats");
    return Number(new RegExp(`cmdstat_${command}:calls=(\\d+)`).exec(stats)?.[1] ?? 0);
  }

  /** It keeps its connections, and answers nothing. */
  freeze() {
    this.child.kill("SIGSTOP");
  }

  async stop() {
    this.client?.disconnect();
    this.child.kill("SIGKILL");
    await this.ended;
    fs.rmSync(this.folder, { recursive: true, force: true });
  }
}
