import { type Config, writtenRemote } from "../bundler/config/config.ts";
import { longForm, parseAddress, REMOTE_VARIABLE, URL_FORM } from "../bundler/config/remote.ts";
import type { RequestNode, Step } from "../graph/request.ts";
import type { Asker, SharedResults } from "../graph/results.ts";
import type { BuildRecord } from "../model/index.ts";
import type { SharedCache } from "../store/shared/shared-cache.ts";
import type { Session } from "./session.ts";

const DEFAULT_TTL_DAYS = 14;
const DEFAULT_TIMEOUT_MS = 2_000;
const SECONDS_A_DAY = 86_400;
/** How long a process that builds again and again leaves a server alone after a fault. */
const PAUSE_MS = 60_000;

/** A session's use of the shared cache. Nothing is loaded or connected before a module would be compiled. */
export class Sharing implements SharedResults {
  readonly #session: Session;
  readonly #config: Config;
  readonly #onAbort = (): void => this.close();
  #opened: Promise<SharedCache | undefined> | undefined;
  #cache: SharedCache | undefined;
  #server = "";
  #warning: string | undefined;

  constructor(session: Session, config: Config) {
    this.#session = session;
    this.#config = config;
  }

  /** The session's own, if a server is named anywhere. */
  static of(session: Session, config: Config): Sharing | undefined {
    const { env, isCold } = session.inputs.world;
    const isNamed = config.remote?.url ?? session.remoteOverride ?? (env[REMOTE_VARIABLE] || undefined);
    if (isNamed === undefined || isCold) return undefined;
    return (session.sharing ??= new Sharing(session, config));
  }

  async find(id: string, source: string, asker: Asker): Promise<RequestNode | undefined> {
    return (await (this.#opened ??= this.#open()))?.find(id, source, asker);
  }

  /** However much went wrong, there is one. */
  get warning(): string | undefined {
    const subject = `The shared cache ${this.#server}`;
    if (this.#cache?.fault) return `${subject} ${this.#cache.fault}. The build went on without it.`;
    if (this.#cache?.foundDamage) return `${subject} holds damaged entries. Their modules were compiled here.`;
    return this.#warning;
  }

  /** Sends what may be sent, and gives the record's part. */
  async settle(steps: ReadonlyMap<string, Step>, shares: Map<Step, number>): Promise<Pick<BuildRecord, "shared">> {
    return this.#cache ? { shared: await this.#cache.settle(steps, shares, this.#config) } : {};
  }

  close(): void {
    const { resident, settings } = this.#session;
    settings.signal?.removeEventListener("abort", this.#onAbort);
    this.#cache?.close();
    if (this.#cache?.fault) resident.pause = { server: this.#server, until: Date.now() + PAUSE_MS, why: this.warning };
  }

  async #open(): Promise<SharedCache | undefined> {
    const { inputs, remoteOverride, resident, settings } = this.#session;
    const { env } = inputs.world;
    if (remoteOverride !== undefined) {
      const { faultsInOptions } = await import("../bundler/config/validate.ts");
      const [fault] = faultsInOptions({ cache: { remote: remoteOverride } });
      if (fault) return this.#doWithout(`${fault.message} The build went on without the shared cache.`);
    }
    const override = longForm(remoteOverride);
    const url = override.url ?? (env[REMOTE_VARIABLE] || (await this.#writtenUrl()));
    if (url === undefined) return undefined;
    const address = parseAddress(url);
    if (!address) return this.#doWithout(`${REMOTE_VARIABLE} must be ${URL_FORM}. The build went on without it.`);
    const { pause } = resident;
    if (pause?.server === address.shown && Date.now() < pause.until) return this.#doWithout(pause.why);

    const isCi = !["", "0", "false"].includes(env["CI"] ?? "");
    const options = { ...this.#config.remote, ...override };
    const { write = isCi, ttlDays = DEFAULT_TTL_DAYS, timeout = DEFAULT_TIMEOUT_MS } = options;
    const remote = { address, mayWrite: write, ttlSeconds: Math.ceil(ttlDays * SECONDS_A_DAY), timeoutMs: timeout };
    const { SharedCache } = await import("../store/shared/shared-cache.ts");
    if (settings.signal?.aborted) return undefined;
    settings.signal?.addEventListener("abort", this.#onAbort);
    this.#server = address.shown;
    return (this.#cache = new SharedCache(remote, inputs));
  }

  #doWithout(warning: string | undefined): undefined {
    this.#warning = warning;
    return undefined;
  }

  /** The cache keeps no password, so a config that has one is read again, in a graph that is thrown away. */
  async #writtenUrl(): Promise<string | undefined> {
    const { remote, file } = this.#config;
    if (!remote?.passwordIn || file === undefined) return remote?.url;
    const { graph } = (await import("./pass.ts")).newGraph(this.#session, new Map());
    const step = await graph.demand(writtenRemote, file);
    return step.node.value?.url;
  }
}
