import { fileInput } from "../inputs/file.ts";
import type { Edge, Inputs } from "../inputs/inputs.ts";
import { inputId, splitId } from "../inputs/kind.ts";
import { withoutRetries } from "../inputs/retry.ts";
import { type Change, type Diagnostic, startsWithPath } from "../model/index.ts";
import { BuildError } from "../system/diagnostics.ts";
import { digest } from "../system/hash.ts";
import { Context, NeedFailed } from "./context.ts";
import {
  type AsyncKind,
  changesBehind,
  requestId,
  type RequestKind,
  type RequestNode,
  type Step,
  type SyncKind,
  type Version,
} from "./request.ts";
import { Results, type SharedResults } from "./results.ts";

export interface GraphParts {
  inputs: Inputs;
  /** The requests of the last build, by id. */
  before: Pick<ReadonlyMap<string, RequestNode>, "get">;
  /** What an earlier pass of this build compiled, by id, and whether this pass adds to that. */
  runs: Map<string, Run>;
  keepsRuns: boolean;
  /** Every kind that a request may need. */
  kinds: readonly SyncKind<unknown>[];
  /** Whether the user has said that this change is to invalidate nothing. */
  isBlocked(change: Change, readerId: string): boolean;
  /** Waits for a free place, so that a request's time is its own and not time spent in a queue. */
  schedule<Value>(work: () => Promise<Value>): Promise<Value>;
  /** Look for every result's blobs first. Slow, so only done after one was missed. */
  checkBlobs: boolean;
  /** Compile and link nothing, and take it that whatever would have run gives a new result. */
  predict: boolean;
}

/** Why a stored request does not hold. */
interface Staleness {
  differed: string[];
  changes: Change[];
  givenDiffered: boolean;
}

type Outcome<Value> = { value: Value } | { errors: Diagnostic[]; isOwn: boolean };

export interface Run {
  context: Context;
  outcome: Outcome<unknown>;
  ms: number;
}

/** One build's pass over the requests: each is checked against what it read, and run again only if that differs. */
export class RequestGraph {
  /** Every request that this build has reached. */
  readonly steps = new Map<string, Step>();
  /** Asked before a module is compiled. The options name it, so it is set once they are loaded. */
  shared: SharedResults | undefined;
  readonly #parts: GraphParts;
  readonly #kinds: Map<string, SyncKind<unknown>>;
  readonly #results: Results;
  readonly #active = new Set<string>();
  readonly #running = new Map<string, Promise<Step>>();
  #runsUnderWay = 0;

  constructor(parts: GraphParts) {
    this.#parts = parts;
    this.#kinds = new Map(parts.kinds.map((kind) => [kind.name, kind]));
    this.#results = new Results(parts.inputs.world.store);
  }

  step<Value>(kind: SyncKind<Value>, key: string): Step<Value> {
    const id = requestId(kind, key);
    const known = this.steps.get(id);
    if (known) return known as Step<Value>;
    if (this.#active.has(id)) throw new BuildError({ message: `${key} leads back to itself. Break the loop.` });
    this.#active.add(id);
    try {
      const checked = this.#check(kind, key, undefined);
      if ("node" in checked) return checked;
      const started = performance.now();
      const context = this.#newContext();
      let outcome: Outcome<Value>;
      try {
        outcome = { value: kind.run(key, context) };
      } catch (error) {
        outcome = failureOf(error);
      }
      return this.#ran(kind, key, checked, context, outcome, performance.now() - started);
    } finally {
      this.#active.delete(id);
    }
  }

  /** `given` fingerprints whatever `kind` takes from its caller and not from its context. */
  demand<Value>(kind: AsyncKind<Value>, key: string, given?: string): Step<Value> | Promise<Step<Value>> {
    const id = requestId(kind, key);
    const known = this.steps.get(id) ?? this.#running.get(id);
    if (known) return known as Step<Value> | Promise<Step<Value>>;
    const checked = this.#check(kind, key, given);
    if ("node" in checked) return checked;
    const run = this.#parts.runs.get(id);
    if (run) {
      for (const need of run.context.needs) this.#needsHold({ needs: [need] });
      return this.#ran(kind, key, checked, run.context, run.outcome as Outcome<Value>, run.ms, given);
    }
    const restored = this.#restore(kind, key, checked);
    if (restored) return restored;
    if (this.#parts.predict && kind.role !== "settings") return this.#predicted(kind, key, checked);
    const work = (): Promise<Step<Value>> =>
      this.#parts.schedule(async () => {
        const started = performance.now();
        const context = this.#newContext();
        this.#runsUnderWay++;
        const outcome = await kind.run(key, context).then((value) => ({ value }), failureOf);
        this.#runsUnderWay--;
        const ms = performance.now() - started;
        if (this.#parts.keepsRuns && kind.role === "compile") this.#parts.runs.set(id, { context, outcome, ms });
        return this.#ran(kind, key, checked, context, outcome, ms, given);
      });
    const running = this.#takeShared(kind, key, checked)?.then((taken) => taken ?? work()) ?? work();
    this.#running.set(id, running);
    return running;
  }

  get isCompiling(): boolean {
    return this.#runsUnderWay > 0;
  }

  /** Whether all that a request read and needed is still as it was. */
  holds(node: RequestNode): boolean {
    return node.reads.every((read) => this.#parts.inputs.holds(read)) && this.#needsHold(node);
  }

  #newContext(): Context {
    const context = new Context(this.#parts.inputs, (kind, key) => this.step(kind, key));
    context.tool("culprit");
    return context;
  }

  /** The step, if the stored request holds. Otherwise all of its own reads that differ. */
  #check<Value>(kind: RequestKind<Value>, key: string, given: string | undefined): Step<Value> | Staleness {
    const { inputs, before } = this.#parts;
    const stored = before.get(requestId(kind, key)) as RequestNode<Value> | undefined;
    const staleness: Staleness = { differed: [], changes: [], givenDiffered: stored?.given !== given };
    if (!stored) return staleness;

    const excused = new Set<Edge>();
    for (const read of stored.reads) {
      if (inputs.holds(read)) continue;
      const open = inputs.changesSince(read).filter((change) => !this.#parts.isBlocked(change, stored.id));
      // Another version's result may have another shape, so it is never asked for an excuse.
      const mayExcuse = !stored.errors && staleness.differed.length === 0;
      const changes = open.filter(
        (change) => !(mayExcuse && kind.excuses?.(read[0], change, stored.value as Value, inputs.world.store)),
      );
      if (changes.length > 0) staleness.differed.push(read[0]);
      else if (open.length > 0) excused.add(read);
      staleness.changes.push(...changes);
    }
    if (staleness.changes.length > 0 || staleness.givenDiffered || !this.#needsHold(stored)) return staleness;
    if (this.#lacksBlobs(stored)) {
      return { ...staleness, changes: [{ kind: "cache", name: inputs.world.store.damage ? "corrupt" : "evicted" }] };
    }

    const renew = (read: Edge): Edge => (excused.has(read) ? [read[0], inputs.fingerprint(read[0])] : read);
    const node = excused.size === 0 ? stored : { ...stored, reads: stored.reads.map(renew) };
    const step = { kind, key, node };
    this.steps.set(node.id, step);
    return step;
  }

  /** In order, and no further than the first that differs: a new run may not ask for the later ones. */
  #needsHold({ needs }: Pick<RequestNode, "needs">): boolean {
    return needs.every(([id, hash]) => {
      const known = this.steps.get(id);
      if (known) return known.node.hash === hash;
      const [name, key] = splitId(id);
      const kind = this.#kinds.get(name);
      return kind !== undefined && !this.#active.has(id) && this.step(kind, key).node.hash === hash;
    });
  }

  #lacksBlobs({ blobs = [] }: RequestNode): boolean {
    return this.#parts.checkBlobs && blobs.some((hash) => !this.#parts.inputs.world.store.findBlob(hash));
  }

  #sourceOf(kind: RequestKind, key: string): string | undefined {
    const { inputs } = this.#parts;
    // A stamp never comes back, so a result that rests on one is of no use later.
    if (!kind.moduleOf || inputs.world.usesTimestamps) return undefined;
    return inputs.fingerprint(inputId(fileInput, kind.moduleOf(key)));
  }

  #restore<Value>(kind: AsyncKind<Value>, key: string, staleness: Staleness): Step<Value> | undefined {
    const source = this.#sourceOf(kind, key);
    if (source === undefined) return undefined;
    const node = this.#results
      .candidates(requestId(kind, key), source)
      .find((each) => this.holds(each) && !this.#lacksBlobs(each));
    return (
      node &&
      this.#settle({ kind, key, node: node as RequestNode<Value> }, staleness, { restored: true, worked: false, ms: 0 })
    );
  }

  #takeShared<Value>(
    kind: AsyncKind<Value>,
    key: string,
    staleness: Staleness,
  ): Promise<Step<Value> | undefined> | undefined {
    const source = this.shared && this.#sourceOf(kind, key);
    if (source === undefined) return undefined;
    return this.shared?.find(requestId(kind, key), source, this).then((found) => {
      if (!found) return undefined;
      this.#results.add(found, source);
      const node = found as RequestNode<Value>;
      return this.#settle({ kind, key, node }, staleness, { restored: true, worked: false, ms: 0 });
    });
  }

  #predicted<Value>(kind: AsyncKind<Value>, key: string, staleness: Staleness): Step<Value> {
    const id = requestId(kind, key);
    const stored = this.#parts.before.get(id) as RequestNode<Value> | undefined;
    // The check stopped at the first difference, and each of the others would be a cause too.
    for (const need of stored?.needs ?? []) this.#needsHold({ needs: [need] });
    const node = { id, reads: [], needs: [], hash: "predicted", value: stored?.value };
    return this.#settle({ kind, key, node }, staleness, { restored: false, worked: true, ms: 0 });
  }

  #ran<Value>(
    kind: RequestKind<Value>,
    key: string,
    staleness: Staleness,
    context: Context,
    outcome: Outcome<Value>,
    ms: number,
    given?: string,
  ): Step<Value> {
    const result = {
      ...("errors" in outcome ? { errors: outcome.errors } : { value: outcome.value }),
      ...(context.warnings.length > 0 && { warnings: context.warnings }),
    };
    const node: RequestNode<Value> = {
      id: requestId(kind, key),
      reads: [...context.reads],
      needs: [...context.needs],
      given,
      hash: digest(JSON.stringify(result)),
      ...result,
      ...(context.blobs.size > 0 && { blobs: [...context.blobs] }),
    };
    const source = node.errors ? undefined : this.#sourceOf(kind, key);
    if (source !== undefined) this.#results.add(node, source);
    return this.#settle({ kind, key, node }, staleness, {
      restored: false,
      worked: !("errors" in outcome) || outcome.isOwn,
      ms,
    });
  }

  #settle<Value>(
    { kind, key, node }: Step<Value>,
    { differed, changes, givenDiffered }: Staleness,
    { restored, worked, ms }: { restored: boolean; worked: boolean; ms: number },
  ): Step<Value> {
    const stored = this.#parts.before.get(node.id);
    for (const need of stored?.needs ?? [])
      if (this.#kinds.get(splitId(need[0])[0])?.isAlwaysChecked) this.#needsHold({ needs: [need] });
    const via = this.#needsThatDiffer(stored);
    const result = !stored ? "first" : stored.hash === node.hash ? "same" : "different";
    const outcome = node.errors
      ? "failed"
      : restored
        ? "restored"
        : ({ first: "new", same: "same", different: "changed" } as const)[result];
    const step: Step<Value> = {
      kind,
      key,
      node: {
        ...node,
        ms: stored?.ms ?? node.ms,
        earlier: this.#kinds.has(kind.name) ? versionsBefore(node, stored) : undefined,
      },
      rerun: {
        outcome,
        worked,
        result,
        givenDiffered,
        differed,
        via: via.map(([id]) => id),
        changes: withoutRetries([
          ...new Set([...deepestOf(changes), ...via.flatMap((need) => this.#changesSince(need))]),
        ]),
        ms,
      },
    };
    this.steps.set(node.id, step);
    return step;
  }

  #needsThatDiffer(version: Version | undefined): Edge[] {
    return (version?.needs ?? []).filter(([id, hash]) => (this.steps.get(id)?.node.hash ?? hash) !== hash);
  }

  /** Why a request's result is not the one that a dependant saw, which may have been several failed builds ago. */
  #changesSince([id, hash]: Edge, visited = new Set<string>()): Change[] {
    const { inputs, before } = this.#parts;
    const step = this.steps.get(id);
    const seen = before.get(id)?.earlier?.find((version) => version.hash === hash);
    if (!seen) return step ? changesBehind(step) : [];
    if (visited.has(id)) return [];
    visited.add(id);
    const own = seen.reads.flatMap((read) => (inputs.holds(read) ? [] : inputs.changesSince(read)));
    return [
      ...deepestOf(own.filter((change) => !this.#parts.isBlocked(change, id))),
      ...this.#needsThatDiffer(seen).flatMap((need) => this.#changesSince(need, visited)),
    ];
  }
}

function versionsBefore(node: RequestNode, stored: RequestNode | undefined): Version[] | undefined {
  if (!stored) return undefined;
  const { hash, reads, needs, earlier = [] } = stored;
  const versions = [{ hash, reads, needs }, ...earlier].filter((version) => version.hash !== node.hash);
  return versions.length > 0 ? versions : undefined;
}

function failureOf(error: unknown): { errors: Diagnostic[]; isOwn: boolean } {
  if (!(error instanceof BuildError)) throw error;
  return { errors: error.diagnostics, isOwn: !(error instanceof NeedFailed) };
}

/** A reader that went through an object to one of its keys saw one change, not two. */
function deepestOf(changes: Change[]): Change[] {
  const withPaths = changes.filter((change) => "path" in change);
  const isAbove = (change: Change): boolean =>
    "path" in change &&
    withPaths.some(
      (other) =>
        other.kind === change.kind &&
        other.file === change.file &&
        other.path.length > change.path.length &&
        startsWithPath(other.path, change.path),
    );
  return changes.filter((change) => !isAbove(change));
}
