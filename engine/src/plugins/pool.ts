import { availableParallelism } from "node:os";
import type { Context } from "../graph/context.ts";
import type { World } from "../inputs/world.ts";
import type { Caller } from "./calls.ts";
import { Instance } from "./instance.ts";
import type { PluginModule } from "./protocol.ts";

/** While a slow plugin works, the main thread and esbuild mostly wait for it, so they need no core of their own. */
const MOST_COPIES = availableParallelism();
/** Loading a library again costs about this much, so a shorter queue is not worth another copy. */
const GROW_AFTER_MS = 700;
const IDLE_MS = { resident: 10 * 60_000, cold: 2_000 };
const MOST_IDLE_POOLS = 8;

/** The one that was used last comes last. */
const pools = new Map<string, Pool>();
const coldIds = new WeakMap<World, number>();
let coldBuilds = 0;

/** After the time of the first copy's own loading, their number doubles for as long as modules keep waiting. */
function copiesWanted(busyMs: number, cores: number): number {
  return Math.min(cores, 2 ** Math.max(0, Math.floor(busyMs / GROW_AFTER_MS) - 1));
}

/**
 * The copies of one plugin. Each does one module at a time, so a hang, an exit or a read has one owner.
 * A pool library takes its workers to be alike. These are not: each is checked against its own reads before it serves.
 */
export class Pool {
  readonly #key: string;
  readonly #module: PluginModule;
  readonly #caller: Caller;
  /** A place to work in, with the copy that was last there. */
  readonly #free: (Instance | undefined)[] = [undefined];
  readonly #waiting: ((instance: Instance | undefined) => void)[] = [];
  #places = 1;
  #busySince = 0;
  #idleTimer: NodeJS.Timeout | undefined;

  private constructor(key: string, module: PluginModule, caller: Caller) {
    this.#key = key;
    this.#module = module;
    this.#caller = caller;
  }

  /** Builds of one project share their pools. One without a cache is a check on the others, and shares nothing. */
  static of(world: World, module: PluginModule, caller: Caller): Pool {
    if (world.isCold && !coldIds.has(world)) coldIds.set(world, ++coldBuilds);
    const key = JSON.stringify([world.disk.root, world.mode, coldIds.get(world), caller]);
    const pool = pools.get(key) ?? new Pool(key, module, caller);
    pools.delete(key);
    for (const other of [...pools.values()].filter((each) => each.#isIdle).slice(0, -MOST_IDLE_POOLS)) other.#close();
    pools.set(key, pool);
    return pool;
  }

  /** `work` gets a function that gives an up-to-date copy, and starts one only if need be. */
  async use<Value>(context: Context, work: (copy: () => Instance) => Promise<Value>): Promise<Value> {
    clearTimeout(this.#idleTimer);
    if (this.#isIdle) this.#busySince = performance.now();
    let instance =
      this.#free.length > 0
        ? this.#free.pop()
        : await new Promise<Instance | undefined>((resolve) => this.#waiting.push(resolve));
    try {
      context.world.signal?.throwIfAborted();
      return await work(() => {
        const last = instance;
        instance = undefined;
        try {
          if (last?.isCurrent(context)) return (instance = last);
        } finally {
          if (!instance) last?.stop();
        }
        return (instance = new Instance(this.#module, this.#caller, context.world));
      });
    } finally {
      this.#release(instance, context.world.isCold ? IDLE_MS.cold : IDLE_MS.resident);
    }
  }

  get #isIdle(): boolean {
    return this.#free.length === this.#places;
  }

  #release(instance: Instance | undefined, idleMs: number): void {
    const next = this.#waiting.shift();
    if (next) next(instance);
    else this.#free.push(instance);
    this.#grow();
    if (this.#isIdle) this.#idleTimer = setTimeout(() => this.#close(), idleMs).unref();
  }

  #grow(): void {
    const wanted = copiesWanted(performance.now() - this.#busySince, MOST_COPIES);
    while (this.#places < wanted && this.#waiting.length > this.#places) {
      this.#places++;
      this.#waiting.shift()?.(undefined);
    }
  }

  #close(): void {
    clearTimeout(this.#idleTimer);
    for (const instance of this.#free) instance?.stop();
    pools.delete(this.#key);
  }
}
