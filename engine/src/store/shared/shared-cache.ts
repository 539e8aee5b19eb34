import type { Config } from "../../bundler/config/config.ts";
import type { Address } from "../../bundler/config/remote.ts";
import { type Asker, type SharedResults, withVariant } from "../../graph/results.ts";
import { type RequestNode, type Step, storedForm } from "../../graph/request.ts";
import { FileMoved } from "../../inputs/disk.ts";
import type { Inputs } from "../../inputs/inputs.ts";
import { inputId, splitId } from "../../inputs/kind.ts";
import { outdatedInput } from "../../inputs/outdated.ts";
import { tagInput } from "../../inputs/tag.ts";
import { toolInput } from "../../inputs/tool.ts";
import { uncacheableInput } from "../../inputs/uncacheable.ts";
import type { SharedUse } from "../../model/index.ts";
import { digest } from "../../system/hash.ts";
import { Connection } from "./connection.ts";
import { entryKey, packEntry, sharedBlobKey, unpackEntry } from "./entry.ts";
import { secretFinder } from "./secrets.ts";

/** Enough for both modes on a few branches. */
const VARIANTS_KEPT = 8;
const RESULTS_AT_ONCE = 200;
/** A larger blob would hold up the server for everyone, and its answer might not come in time. */
const LARGEST_BLOB_BYTES = 16e6;
/** Reads that hold in no other cache. */
const LOCAL_READS = new Set([tagInput, uncacheableInput, outdatedInput].map(({ name }) => name));

export interface Remote {
  address: Address;
  mayWrite: boolean;
  ttlSeconds: number;
  timeoutMs: number;
}

/** What a look-up found, which a write adds to. */
interface LookUp {
  key: string;
  source: string;
  found: RequestNode[];
  isTaken: boolean;
}

/** Compiled results on a server. Invariant: nothing from it is used before its checksum and its reads are checked. */
export class SharedCache implements SharedResults {
  readonly #remote: Remote;
  readonly #inputs: Inputs;
  readonly #connection: Connection;
  readonly #lookUps = new Map<string, LookUp>();
  readonly #fetched = new Map<string, Promise<boolean>>();
  #asker: Asker | undefined;
  #foundDamage = false;

  constructor(remote: Remote, inputs: Inputs) {
    this.#remote = remote;
    this.#inputs = inputs;
    this.#connection = new Connection(remote.address, remote.timeoutMs, () => this.#asker?.isCompiling ?? false);
  }

  /** Why the server was given up on, if it was. */
  get fault(): string | undefined {
    return this.#connection.fault;
  }

  get foundDamage(): boolean {
    return this.#foundDamage;
  }

  async find(id: string, source: string, asker: Asker): Promise<RequestNode | undefined> {
    this.#asker = asker;
    const key = entryKey(this.#inputs.fingerprint(inputId(toolInput, "culprit")), id, source);
    const entry = await this.#connection.get(key);
    const found = entry ? unpackEntry(key, id, entry) : [];
    this.#foundDamage ||= !found;
    const lookUp: LookUp = { key, source, found: found ?? [], isTaken: false };
    this.#lookUps.set(id, lookUp);
    for (const node of lookUp.found) {
      lookUp.isTaken = await this.#serves(node, asker);
      if (lookUp.isTaken) return node;
    }
    return undefined;
  }

  /** Sends what this build compiled, if it may, and says what went each way. */
  async settle(steps: ReadonlyMap<string, Step>, shares: Map<Step, number>, config: Config): Promise<SharedUse> {
    const secretsIn = secretFinder(this.#inputs.world, config, steps);
    const taken = new Set<string>();
    const withheld = new Set<string>();
    const secrets = new Set<string>();
    const outgoing: [module: string, LookUp, RequestNode][] = [];
    for (const [id, lookUp] of this.#lookUps) {
      const step = steps.get(id);
      const module = step?.kind.moduleOf?.(step.key);
      if (!step || module === undefined || step.node.errors) continue;
      if (lookUp.isTaken) taken.add(module);
      if (!this.#remote.mayWrite || step.node.reads.some(([read]) => LOCAL_READS.has(splitId(read)[0]))) continue;
      const held = lookUp.isTaken ? [] : secretsIn(step.node);
      for (const secret of held) secrets.add(secret);
      if (held.length > 0) withheld.add(module);
      else outgoing.push([module, lookUp, storedForm(step, shares.get(step), true)]);
    }

    const sent = new Set<string>();
    const known = new Set<string>();
    for (let start = 0; start < outgoing.length; start += RESULTS_AT_ONCE) {
      const sending = outgoing.slice(start, start + RESULTS_AT_ONCE).map(async ([module, lookUp, node]) => {
        if ((await this.#send(lookUp, node, known)) && !lookUp.isTaken) sent.add(module);
      });
      await Promise.all(sending);
    }
    return {
      server: this.#remote.address.shown,
      taken: [...taken].sort(),
      sent: sent.size,
      ...(withheld.size > 0 && { withheld: { modules: withheld.size, secrets: [...secrets].sort() } }),
    };
  }

  close(): void {
    this.#connection.close();
  }

  async #serves(node: RequestNode, asker: Asker): Promise<boolean> {
    const { reads, needs, blobs = [] } = node;
    const hasAll = async (some: string[]): Promise<boolean> =>
      (await Promise.all(some.map((blob) => this.#fetch(blob)))).every(Boolean);
    try {
      if (!reads.every((read) => this.#inputs.holds(read))) return false;
      // The list of what a plugin read is a blob, which checking that need opens. The code can wait for the verdict.
      const lists = blobs.filter((blob) => needs.some(([need]) => need.includes(blob)));
      return (await hasAll(lists)) && asker.holds(node) && (await hasAll(blobs));
    } catch (error) {
      if (error instanceof FileMoved) throw error;
      // It names a read or a need that cannot be made sense of.
      this.#foundDamage = true;
      return false;
    }
  }

  /** Whether the blob is now in the local cache. */
  #fetch(blob: string): Promise<boolean> {
    const { store } = this.#inputs.world;
    const fetch = async (): Promise<boolean> => {
      if (store.findBlob(blob)) return true;
      // The server may have evicted it, which is no fault.
      const content = await this.#connection.get(sharedBlobKey(blob));
      if (!content) return false;
      const isSound = digest(content) === blob;
      if (isSound) store.putBlob(content, blob);
      else this.#foundDamage = true;
      return isSound;
    };
    const fetched = this.#fetched.get(blob) ?? fetch();
    this.#fetched.set(blob, fetched);
    return fetched;
  }

  /** A result that was taken only has its life renewed. `known` keeps a blob from being sent, or renewed, twice. */
  async #send({ key, source, found, isTaken }: LookUp, node: RequestNode, known: Set<string>): Promise<boolean> {
    const { store } = this.#inputs.world;
    // An asset's blob is its source, which whoever asks for it has.
    const blobs = (node.blobs ?? []).filter((blob) => blob !== source);
    const entries: [string, Buffer?][] = [];
    for (const blob of blobs) {
      const name = `${isTaken} ${blob}`;
      if (known.has(name)) continue;
      const content = isTaken ? undefined : store.findBlob(blob);
      if (!isTaken && (!content || content.length > LARGEST_BLOB_BYTES)) return false;
      entries.push([sharedBlobKey(blob), content]);
    }
    for (const blob of blobs) known.add(`${isTaken} ${blob}`);
    const entry = isTaken ? undefined : packEntry(key, withVariant(found, node, VARIANTS_KEPT));
    return this.#connection.put([...entries, [key, entry]], this.#remote.ttlSeconds);
  }
}
