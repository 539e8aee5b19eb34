import type { Context } from "../graph/context.ts";
import type { Edge } from "../inputs/inputs.ts";
import type { World } from "../inputs/world.ts";
import type { Json } from "../model/index.ts";
import { BuildError } from "../system/diagnostics.ts";
import { digest } from "../system/hash.ts";
import { answer, type Caller } from "./calls.ts";
import type { Call, Job, PluginModule, Results, Traced } from "./protocol.ts";
import { DEFAULT_TIMEOUT_MS, type Done, Thread } from "./thread.ts";
import { listOf, outdatedReads, recordTraced, tracedRequest } from "./traced.ts";

/** A list this long is closed, so that a plugin which reads a new file for each module does not repeat them all. */
const LONGEST_OPEN_LIST = 32;

interface List {
  traced: Traced[];
  text: string;
  /** What its request gave while this thread was known to be up to date. */
  state?: string | null;
}

/** One loaded copy of a plugin, with all that it may remember. */
export class Instance {
  readonly caller: Caller;
  readonly #module: PluginModule;
  readonly #thread: Thread;
  readonly #lists: List[] = [];
  /** A plugin may keep what `build` told it, so each answer must still be the same. By the call's JSON. */
  readonly #answers = new Map<string, string>();
  readonly #outdated: Edge[] = [];
  #checkedFor: WeakRef<World>;
  #isLoaded = false;

  constructor(module: PluginModule, caller: Caller, world: World) {
    this.caller = { ...caller };
    this.#module = module;
    this.#thread = new Thread(world);
    this.#checkedFor = new WeakRef(world);
  }

  get traced(): Traced[] {
    return this.#lists.flatMap((list) => list.traced);
  }

  /** Whether a fresh copy would behave the same. Libraries keep caches, so one that would not is replaced. */
  isCurrent(context: Context): boolean {
    if (this.#thread.isSpoilt || this.#outdated.length > 0) return false;
    if (this.#checkedFor.deref() === context.world) return true;
    this.#checkedFor = new WeakRef(context.world);
    const aside = context.aside();
    try {
      return (
        this.#lists.every((list) => typeof list.state === "string" && this.#need(aside, list) === list.state) &&
        [...this.#answers].every(
          ([call, was]) => digestOf(answer(aside, this.caller, JSON.parse(call) as Call)) === was,
        )
      );
    } catch (error) {
      if (error instanceof BuildError) return false;
      throw error;
    }
  }

  /** Undefined if it is loaded already. */
  async load(context: Context): Promise<Done<Results["load"]> | undefined> {
    if (this.#isLoaded) return undefined;
    const done = await this.#run(context, { type: "load", module: this.#module });
    if ("fault" in done.outcome) this.stop();
    else this.caller.name = done.outcome.value.name ?? this.caller.name;
    this.#isLoaded = true;
    return done;
  }

  transform(context: Context, job: Job & { type: "transform" }): Promise<Done<Results["transform"]>> {
    return this.#run(context, job);
  }

  /** Makes a request depend on all that this copy has run and read so far. */
  charge(context: Context): void {
    context.tool("node");
    for (const list of this.#lists) {
      list.state = this.#need(context, list);
      if (list.state === null) for (const each of list.traced) recordTraced(context, each, this.caller.name);
    }
    for (const [id, fingerprint] of this.#outdated) context.reads.set(id, fingerprint);
  }

  stop(): void {
    this.#thread.stop();
  }

  #need(context: Context, { text }: List): string | null {
    return context.need(tracedRequest, `${context.putBlob(text)} ${this.caller.name}`);
  }

  async #run<Type extends Job["type"]>(context: Context, job: Job & { type: Type }): Promise<Done<Results[Type]>> {
    const { world } = context;
    // A time limit changes no result, and a failure is never kept, so it is no read.
    const timeoutMs = (world.options["pluginTimeout"] as number | undefined) ?? DEFAULT_TIMEOUT_MS;
    const done = await this.#thread.run<Type>({ job, world, timeoutMs, answer: (call) => this.#answer(context, call) });
    if (done.traced.length === 0) return done;
    const open = (this.#lists.at(-1)?.traced.length ?? Infinity) < LONGEST_OPEN_LIST ? this.#lists.pop() : undefined;
    const traced = [...(open?.traced ?? []), ...done.traced];
    this.#lists.push({ traced, text: listOf(traced) });
    this.#outdated.push(...outdatedReads(context.aside(), done.traced));
    return done;
  }

  #answer(context: Context, call: Call): Json | undefined {
    const value = answer(context, this.caller, call);
    // Babel remembers a config for as long as its mtime stays, which an edit need not change.
    const mayBeKept = this.caller.ref
      ? call[0] !== "warn"
      : this.caller.name === "babel" && (call[0] === "key" || call[0] === "readFile");
    if (mayBeKept) this.#answers.set(JSON.stringify(call), digestOf(value));
    return value;
  }
}

function digestOf(value: Json | undefined): string {
  return digest(JSON.stringify([value]));
}
