import type { Depth } from "./graph.ts";

export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

/** The way to a value inside a config. An array, so that keys may hold dots; a list's index is written as a string. */
export type KeyPath = readonly string[];

export type ChangeKind = "added" | "changed" | "removed";

export interface ValueChange {
  path: string[];
  change: ChangeKind;
  before?: Json;
  after?: Json;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Whether a value has keys of its own. A list of plain values has none: it is one value. */
export function isBranch(value: Json | undefined): value is JsonObject | Json[] {
  return Array.isArray(value) ? value.some((item) => typeof item === "object" && item !== null) : isJsonObject(value);
}

export function valueAt(root: Json | undefined, path: KeyPath): Json | undefined {
  let value = root;
  for (const key of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as JsonObject)[key];
  }
  return value;
}

/** What a reader sees of a value. An empty object or `[{}]` stands for the shape of a value that has keys. */
export function seenAt(value: Json | undefined, depth: Depth): Json | undefined {
  if (depth === "value") return value;
  if (depth === "names") return typeof value === "object" && value !== null ? Object.keys(value) : [];
  return !isBranch(value) ? value : Array.isArray(value) ? [{}] : {};
}

export function startsWithPath(path: KeyPath, prefix: KeyPath): boolean {
  return prefix.length <= path.length && prefix.every((key, index) => key === path[index]);
}

/** Whether one path is the other, or lies inside it. */
export function pathsOverlap(one: KeyPath, other: KeyPath): boolean {
  return startsWithPath(one, other) || startsWithPath(other, one);
}

export function valueChange(path: KeyPath, before: Json | undefined, after: Json | undefined): ValueChange {
  const change = before === undefined ? "added" : after === undefined ? "removed" : "changed";
  return { path: [...path], change, ...(before !== undefined && { before }), ...(after !== undefined && { after }) };
}

/** The deepest keys that differ. The order of an object's keys is not compared. */
export function diffValues(before: Json | undefined, after: Json | undefined, path: KeyPath = []): ValueChange[] {
  const comparable = isBranch(before) && isBranch(after) && Array.isArray(before) === Array.isArray(after);
  if (!comparable) return JSON.stringify(before) === JSON.stringify(after) ? [] : [valueChange(path, before, after)];
  const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...keys].flatMap((key) => diffValues(valueAt(before, [key]), valueAt(after, [key]), [...path, key]));
}

/** The objects whose shared keys stand in another order. Both sides hold the old values, so only the order differs. */
export function reorderings(before: Json | undefined, after: Json | undefined, path: KeyPath = []): ValueChange[] {
  if (!isBranch(before) || !isBranch(after)) return [];
  const shared = (one: object, other: object): string[] => Object.keys(one).filter((key) => Object.hasOwn(other, key));
  const [old, now] = [shared(before, after), shared(after, before)];
  const inOrder = (keys: string[]): Json =>
    Object.fromEntries(keys.map((key) => [key, valueAt(before, [key]) ?? null]));
  return [
    ...(old.some((key, index) => key !== now[index]) ? [valueChange(path, inOrder(old), inOrder(now))] : []),
    ...old.flatMap((key) => reorderings(valueAt(before, [key]), valueAt(after, [key]), [...path, key])),
  ];
}

const HIDDEN = /^\[hidden [0-9a-f]+\]$/;

/** What a record holds in place of a secret: equal secrets give equal text. */
export function hiddenValue(fingerprint: string): string {
  return `[hidden ${fingerprint}]`;
}

export function holdsHidden(value: Json | undefined): boolean {
  return typeof value === "object" && value !== null ? Object.values(value).some(holdsHidden) : isHidden(value);
}

export function isHidden(value: Json | undefined): boolean {
  return typeof value === "string" && HIDDEN.test(value);
}
