import { availableParallelism } from "node:os";
import type { Context } from "../graph/context.ts";
import type { World } from "../inputs/world.ts";
import type { Caller } from "./calls.ts";
import { Instance } from "./instance.ts";
import type { PluginModule } from "./protocol.ts";

/** One core is left to the main thread and esbuild. */
const MOST_COPIES = Math.max(1, Math.min(4, availableParallelism() - 1));
/** Loading a library again costs about this much, so a shorter queue is not worth another copy. */
const GROW_AFTER_MS = 700;
const IDLE_MS = { resident: 10 * 60_000, cold: 2_000 };
const MOST_IDLE_POOLS = 8;

/** The one that was used last comes last. */
const pools = new Map<string, Pool>();
const coldIds = new WeakMap<World, number>();
let coldBuilds = 0;

/** The copies of one plugin. Each does one module at a time, so a hang, an exit or a read has one owner. */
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
    const isBehind = performance.now() - this.#busySince > GROW_AFTER_MS * (this.#places + 1);
    if (isBehind && this.#waiting.length > this.#places && this.#places < MOST_COPIES) {
      this.#places++;
      this.#waiting.shift()?.(undefined);
    }
    if (this.#isIdle) this.#idleTimer = setTimeout(() => this.#close(), idleMs).unref();
  }

  #close(): void {
    clearTimeout(this.#idleTimer);
    for (const instance of this.#free) instance?.stop();
    pools.delete(this.#key);
  }
}
