import type { Json } from "@culprit/engine/model";
import { fieldOf } from "../webpack/trace/keys.ts";
import { shortHash } from "./short-hash.ts";

const DEEPEST = 12;
/** A plugin may hold a whole library, such as `sass` or `typescript`. */
const MOST_KEYS_OF_LIBRARY = 20;
/** What a plugin keeps of a build is no option. */
const LIVE_OBJECTS =
  /^(Compiler|MultiCompiler|Compilation|Server|Socket|WriteStream|ReadStream|Promise|Weak\w+|process)$/;

/** Options as plain data. A plugin is `{ [class name]: its fields }`, and a function a hash of its source. No getter is run. */
export function plainOptions(options: unknown): Json {
  return plain(options, []) ?? null;
}

function plain(value: unknown, within: object[]): Json | undefined {
  if (value === undefined || value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value === "bigint" || typeof value === "symbol") return value.toString();
  if (typeof value === "function")
    return `[function ${shortHash(Function.prototype.toString.call(value)).slice(0, 8)}]`;
  if (value instanceof RegExp || value instanceof URL) return String(value);
  if (value instanceof Date) return value.toJSON();
  if (value instanceof Uint8Array) return `[bytes ${shortHash(value).slice(0, 8)}]`;
  const kind = (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? "Object";
  if (within.includes(value) || within.length > DEEPEST || LIVE_OBJECTS.test(kind)) return `[${kind}]`;
  const inner = [...within, value];
  if (Array.isArray(value) || value instanceof Set) return Array.from(value, (item) => plain(item, inner) ?? null);
  const entries: [unknown, unknown][] =
    value instanceof Map ? [...value] : Object.keys(value).map((key) => [key, fieldOf(value, key)]);
  if (entries.filter(([, item]) => typeof item === "function").length > MOST_KEYS_OF_LIBRARY) return "[library]";
  const fields = Object.fromEntries(
    entries.flatMap(([key, item]) => {
      const field = typeof key === "string" ? plain(item, inner) : undefined;
      return field === undefined ? [] : [[key, field]];
    }),
  ) as Json;
  return kind === "Object" || kind === "Map" ? fields : { [kind]: fields };
}
