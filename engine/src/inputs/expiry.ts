import { type InputKind, splitId } from "./kind.ts";

export const UNEXPIRED = "";

export function keyOfExpiry(name: string, deadline: number): string {
  return JSON.stringify([name, deadline]);
}

/** When the result expires, for an input of this kind. */
export function deadlineOf(id: string): number | undefined {
  const [name, key] = splitId(id);
  return name === expiryInput.name ? parse(key).deadline : undefined;
}

function parse(key: string): { name: string; deadline: number } {
  const [name, deadline] = JSON.parse(key) as [string, number];
  return { name, deadline };
}

/** A result's time to live. `name` is the plugin that set it. */
export const expiryInput: InputKind = {
  name: "expiry",
  fingerprint: (key, { now }) => (now < parse(key).deadline ? UNEXPIRED : "expired"),
  changes: (key) => [{ kind: "expiry", name: parse(key).name }],
  describe: (key) => ({ kind: "expiry", name: parse(key).name }),
};
