import type { Edge } from "../inputs/inputs.ts";
import type { Change, Diagnostic, GraphRequest, Rerun } from "../model/index.ts";
import type { Store } from "../store/store.ts";
import type { Context } from "./context.ts";

interface KindBase<Value> {
  readonly name: string;
  readonly role: GraphRequest["role"];
  /** For the `compile` role: the module that a key is about. */
  moduleOf?(key: string): string;
  /** Whether a change, though it was read, is known to leave this result as it is. */
  excuses?(read: string, change: Change, value: Value, store: Store): boolean;
}

/**
 * A request that others may need. Its result is plain data.
 * Invariant: it sees the world only through `context`. An unrecorded read leaves stale output that nothing explains.
 */
export interface SyncKind<Value> extends KindBase<Value> {
  /** Checked even where a dependant's new run no longer needs it, since its change is why. */
  readonly isAlwaysChecked?: true;
  run(key: string, context: Context): Value;
}

/** A request that only the bundler asks for. Since nothing needs one, checking a request never has to wait. */
export interface AsyncKind<Value> extends KindBase<Value> {
  run(key: string, context: Context): Promise<Value>;
}

export type RequestKind<Value = unknown> = SyncKind<Value> | AsyncKind<Value>;

/** A request as the cache holds it. Never changed once made, so builds can share it. */
export interface RequestNode<Value = unknown> {
  readonly id: string;
  readonly reads: readonly Edge[];
  /** In the order in which they were asked for. */
  readonly needs: readonly Edge[];
  /** A fingerprint of what the bundler handed to it. */
  readonly given?: string;
  /** Of its value, errors and warnings. */
  readonly hash: string;
  readonly value?: Value;
  readonly errors?: Diagnostic[];
  readonly warnings?: Diagnostic[];
  /** Hashes of the large parts of its result, which are fetched on demand. */
  readonly blobs?: string[];
  readonly ms?: number;
  /** What it was before failed builds changed it, kept for the requests that those builds never reached. */
  readonly earlier?: readonly Version[];
}

/** One result of a request, and what that rested on. */
export type Version = Pick<RequestNode, "hash" | "reads" | "needs">;

/** What became of a request in this build. */
export interface Step<Value = unknown> {
  readonly kind: RequestKind<Value>;
  readonly key: string;
  readonly node: RequestNode<Value>;
  /** Absent where the request simply held. */
  readonly rerun?: StepRerun;
}

export interface StepRerun {
  readonly outcome: Rerun["outcome"];
  /** Whether it did its own work, as opposed to being restored or failing for a request that it needs. */
  readonly worked: boolean;
  /** Whether it had been in the graph before, and if so whether its result differs. */
  readonly result: "first" | "different" | "same";
  readonly givenDiffered: boolean;
  /** Ids of its own reads, and of the requests that it needs, that differed. */
  readonly differed: string[];
  readonly via: string[];
  /** The root changes behind both. */
  readonly changes: Change[];
  readonly ms: number;
}

export function requestId(kind: { name: string }, key: string): string {
  return `${kind.name} ${key}`;
}

/** Why a request's result is not that of the last build. */
export function changesBehind({ rerun }: Step): Change[] {
  return rerun && rerun.result !== "same" ? rerun.changes : [];
}

/** A step as the cache keeps it. `ms` is its share of the build's time; `isWhole`, whether the build reached its end. */
export function storedForm({ node, rerun, kind }: Step, ms: number | undefined, isWhole: boolean): RequestNode {
  if (!rerun && !(isWhole && node.earlier)) return node;
  const isTimed = (kind.role === "compile" || kind.role === "link") && rerun?.worked;
  return {
    ...node,
    ms: isTimed ? Math.round((ms ?? 0) * 100) / 100 : node.ms,
    earlier: isWhole ? undefined : node.earlier,
  };
}
