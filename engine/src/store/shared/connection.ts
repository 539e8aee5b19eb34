import { isIP } from "node:net";
import type { Cluster, Redis } from "ioredis";
import type { Address } from "../../bundler/config/remote.ts";
import { lazily } from "../../system/lazy.ts";

const ioredis = lazily<typeof import("ioredis")>("ioredis");

const TICK_MS = 25;
/** All of a build's waits together may come to this many timeouts. */
const TIMEOUTS_IN_ALL = 10;
const KEYS_AT_ONCE = 256;

const REFUSALS: Record<string, string> = {
  WRONGPASS: "refused the password",
  NOAUTH: "asks for a password",
  NOPERM: "does not let this user read",
  READONLY: "is a replica, which takes no writes",
  OOM: "is full",
  LOADING: "is still starting",
};

const WRITE_REFUSED = "does not let this user write (to only read, set cache.remote.write to false)";

interface Wanted {
  key: string;
  give(value: Buffer | undefined): void;
}

/**
 * One build's connection to a server or a cluster. Invariant: nothing here rejects or waits without bound. After the
 * first fault every key is absent and every write is dropped.
 */
export class Connection {
  /** What went wrong, to follow "The shared cache". */
  fault: string | undefined;
  readonly #timeoutMs: number;
  readonly #isBuildBusy: () => boolean;
  readonly #clients: (Redis | Cluster)[] = [];
  readonly #waiting = new Set<() => void>();
  readonly #ready: Promise<Redis | Cluster | undefined>;
  readonly #watchdog = setInterval(() => this.#tick(), TICK_MS);
  #wanted: Wanted[] = [];
  #isClosed = false;
  #silentMs = 0;
  #waitedMs = 0;

  constructor(address: Address, timeoutMs: number, isBuildBusy: () => boolean) {
    this.#timeoutMs = timeoutMs;
    this.#isBuildBusy = isBuildBusy;
    this.#ready = this.#guarded(() => this.#connect(address));
  }

  /** The keys that are asked for in one turn of the event loop go in one round trip. */
  get(key: string): Promise<Buffer | undefined> {
    if (this.#wanted.length === 0) setImmediate(() => void this.#fetchWanted());
    return new Promise((give) => this.#wanted.push({ key, give }));
  }

  /** Whether the server took them all. A key without a value only has its life renewed. */
  async put(entries: [key: string, value?: Buffer][], seconds: number): Promise<boolean> {
    const client = await this.#ready;
    if (!client) return false;
    const answers = entries.map(([key, value]) =>
      this.#guarded<unknown>(() => (value ? client.set(key, value, "EX", seconds) : client.expire(key, seconds)), {
        ...REFUSALS,
        NOPERM: WRITE_REFUSED,
      }),
    );
    return (await Promise.all(answers)).every((answer) => answer !== undefined);
  }

  close(fault?: string): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.fault = fault;
    clearInterval(this.#watchdog);
    for (const release of this.#waiting) release();
    for (const client of this.#clients) client.disconnect();
  }

  async #connect({ host, port, db, tls, username, password }: Address): Promise<Redis | Cluster> {
    const options = {
      username,
      password,
      ...(tls && { tls: isIP(host) ? {} : { servername: host } }),
      protocol: 2 as const,
      disableClientInfo: true,
      // The watchdog keeps the time, and a silent server must not keep the process alive.
      connectTimeout: 0,
      disconnectTimeout: 0,
    };
    const node = new (ioredis().Redis)({ ...options, host, port, db, enableReadyCheck: false, retryStrategy: null });
    this.#watch(node);
    const info = await node.info("cluster").catch((error: unknown) => {
      // A user who may only get and set is taken to be on a single node.
      if (error instanceof Error && error.message.startsWith("NOPERM")) return "";
      throw error;
    });
    if (!info.includes("cluster_enabled:1") || this.#isClosed) return node;

    const cluster = new (ioredis().Cluster)([{ host, port }], {
      redisOptions: options,
      // A certificate names the host, not its address.
      dnsLookup: (name, found) => found(null, name),
      clusterRetryStrategy: null,
      slotsRefreshTimeout: this.#timeoutMs,
      // A slot that has moved is followed; a node that is gone is not waited for.
      retryDelayOnFailover: 0,
      retryDelayOnClusterDown: 0,
    });
    this.#watch(cluster);
    return cluster;
  }

  #watch(client: Redis | Cluster): void {
    this.#clients.push(client);
    client.on("error", (error: unknown) => this.close(describeFault(error)));
  }

  async #fetchWanted(): Promise<void> {
    const client = await this.#ready;
    const wanted = this.#wanted;
    this.#wanted = [];
    // A cluster refuses a command whose keys lie in several slots. Its commands still leave together.
    const size = client?.isCluster ? 1 : KEYS_AT_ONCE;
    const fetch = async (batch: Wanted[]): Promise<void> => {
      const values: unknown = client && (await this.#guarded(() => client.mgetBuffer(batch.map(({ key }) => key))));
      const isSound = Array.isArray(values) && values.length === batch.length;
      if (!isSound) this.close(describeFault(undefined));
      batch.forEach((each, index) => each.give(isSound && Buffer.isBuffer(values[index]) ? values[index] : undefined));
    };
    for (let start = 0; start < wanted.length; start += size) void fetch(wanted.slice(start, start + size));
  }

  #guarded<Value>(ask: () => Promise<Value>, refusals = REFUSALS): Promise<Value | undefined> {
    if (this.#isClosed) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const release = (value?: Value): void => {
        this.#waiting.delete(release);
        this.#silentMs = 0;
        resolve(value);
      };
      this.#waiting.add(release);
      ask().then(release, (error: unknown) => this.close(describeFault(error, refusals)));
    });
  }

  /** Ticks are counted, not time: while the build blocks this thread, no answer could have been heard. */
  #tick(): void {
    if (this.#waiting.size === 0) return;
    this.#silentMs += TICK_MS;
    if (!this.#isBuildBusy()) this.#waitedMs += TICK_MS;
    const mostMs = this.#timeoutMs * TIMEOUTS_IN_ALL;
    if (this.#silentMs > this.#timeoutMs) this.close(`gave no answer in ${this.#timeoutMs} ms`);
    else if (this.#waitedMs > mostMs) this.close(`kept the build waiting for ${mostMs} ms in all`);
  }
}

/** Never the error's own text: a server may quote the command that it refuses, password and all. */
function describeFault(error: unknown, refusals = REFUSALS): string {
  const { message = "", code } = (error ?? {}) as { message?: string; code?: unknown };
  const [word = ""] = message.split(" ", 1);
  if (Object.hasOwn(refusals, word)) return refusals[word] ?? word;
  if (typeof code === "string") return `could not be reached (${code})`;
  return /closed|cluster|redirections/i.test(message)
    ? "is down, or one of its nodes is"
    : "gave an answer that makes no sense";
}
