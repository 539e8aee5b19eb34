import type { Change, Read } from "../model/index.ts";
import { envNamesInput } from "./env-names.ts";
import { envInput } from "./env.ts";
import { expiryInput } from "./expiry.ts";
import { aboveInput, entryInput, fileInput } from "./file.ts";
import { globInput } from "./glob.ts";
import { keyInput } from "./key.ts";
import { type InputKind, splitId } from "./kind.ts";
import { listingInput } from "./listing.ts";
import { optionInput } from "./option.ts";
import { outdatedInput } from "./outdated.ts";
import { codeInput, pluginVersionInput } from "./plugin-code.ts";
import { pluginListInput } from "./plugin-list.ts";
import { retryInput } from "./retry.ts";
import { tagInput } from "./tag.ts";
import { timestampInput } from "./timestamp.ts";
import { toolInput } from "./tool.ts";
import { uncacheableInput } from "./uncacheable.ts";
import type { World } from "./world.ts";

const KINDS = new Map(
  [
    fileInput,
    entryInput,
    aboveInput,
    globInput,
    keyInput,
    optionInput,
    envInput,
    timestampInput,
    toolInput,
    uncacheableInput,
    envNamesInput,
    listingInput,
    codeInput,
    pluginVersionInput,
    pluginListInput,
    tagInput,
    expiryInput,
    retryInput,
    outdatedInput,
  ].map((kind) => [kind.name, kind]),
);

/** An input's or a request's id, and the fingerprint that was seen. */
export type Edge = readonly [id: string, fingerprint: string];

/** Stands in for a kind that another version of Culprit stored. Its reads never hold. */
const foreignInput: InputKind = {
  name: "foreign",
  fingerprint: () => "\0",
  changes: () => [{ kind: "cache", name: "format" }],
  describe: () => ({ kind: "tool", name: "culprit" }),
};

function kindOf(id: string): [kind: InputKind, key: string] {
  const [name, key] = splitId(id);
  return [KINDS.get(name) ?? foreignInput, key];
}

export function sourceOf(id: string): string | undefined {
  const [kind, key] = kindOf(id);
  return kind.source?.(key);
}

export function isFromOptions(id: string): boolean {
  return kindOf(id)[0].isFromOptions === true;
}

export function describeInput(id: string): Read {
  const [kind, key] = kindOf(id);
  return kind.describe(key);
}

/** Fingerprints and compares inputs, each once a build. */
export class Inputs {
  readonly world: World;
  readonly #fingerprints = new Map<string, string>();
  readonly #changes = new Map<string, Change[]>();

  constructor(world: World) {
    this.world = world;
  }

  fingerprint(id: string): string {
    let fingerprint = this.#fingerprints.get(id);
    if (fingerprint === undefined) {
      const [kind, key] = kindOf(id);
      this.#fingerprints.set(id, (fingerprint = kind.fingerprint(key, this.world)));
    }
    return fingerprint;
  }

  /** Takes over fingerprints whose source is known to be untouched. */
  assume(edges: readonly Edge[]): void {
    for (const [id, fingerprint] of edges) this.#fingerprints.set(id, fingerprint);
  }

  holds([id, fingerprint]: Edge): boolean {
    return this.fingerprint(id) === fingerprint;
  }

  /** What has happened since a read that no longer holds. */
  changesSince([id, before]: Edge): Change[] {
    const memoKey = `${id}\0${before}`;
    let changes = this.#changes.get(memoKey);
    if (!changes) {
      const [kind, key] = kindOf(id);
      this.#changes.set(memoKey, (changes = kind.changes(key, before, this.fingerprint(id), this.world)));
    }
    return changes;
  }
}
