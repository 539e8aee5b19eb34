import { randomUUID } from "node:crypto";
import type { Store } from "../store/store.ts";
import type { InputKind } from "./kind.ts";

const INVALIDATED = "invalidated ";

const keyOf = (name: string): string => `tag ${name}`;

/** Whether any result has carried the tag. */
export function renewTag(store: Store, name: string): boolean {
  const isKnown = store.get(keyOf(name)) !== undefined;
  if (isKnown) store.putJson(keyOf(name), INVALIDATED + randomUUID());
  return isKnown;
}

/** A tag's fingerprint is a token that never comes back, so losing it cannot revive a result that was dropped. */
export const tagInput: InputKind = {
  name: "tag",
  fingerprint(name, { store }) {
    let token = store.getJson<string>(keyOf(name));
    if (token === undefined) store.putJson(keyOf(name), (token = randomUUID()));
    return token;
  },
  changes: (name, _before, after, { store }) => [
    after.startsWith(INVALIDATED)
      ? { kind: "tag", name }
      : { kind: "cache", name: store.damage ? "corrupt" : "evicted" },
  ],
  describe: (name) => ({ kind: "tag", name }),
};
