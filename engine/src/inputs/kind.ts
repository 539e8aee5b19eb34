import type { Change, ChangeKind, Read } from "../model/index.ts";
import type { World } from "./world.ts";

/** One kind of thing that can be read. An input's id is its kind's name, a space, and a key that the kind defines. */
export interface InputKind {
  readonly name: string;
  /** Its fingerprint rests on the options alone, so it holds if the config's own reads do. */
  readonly isFromOptions?: true;
  /** Equal fingerprints mean that a reader would see the same. */
  fingerprint(key: string, world: World): string;
  /** The path whose stamp vouches for the fingerprint. Without one, every build takes the fingerprint anew. */
  source?(key: string): string;
  /** What happened between two fingerprints that differ: at least one change. Values are not yet redacted. */
  changes(key: string, before: string, after: string, world: World): Change[];
  /** How a record shows the read. */
  describe(key: string): Read;
}

export function inputId(kind: InputKind, key: string): string {
  return `${kind.name} ${key}`;
}

/** The kind's name and the key of an input's or a request's id. */
export function splitId(id: string): [name: string, key: string] {
  const space = id.indexOf(" ");
  return [id.slice(0, space), id.slice(space + 1)];
}

/** For fingerprints that are empty where the thing is absent. */
export function changeBetween(before: string, after: string): ChangeKind {
  return before === "" ? "added" : after === "" ? "removed" : "changed";
}
