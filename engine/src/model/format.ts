import { isHidden, type Json, type KeyPath } from "./json.ts";

export const DEFAULT_VALUE_LENGTH = 60;

/** `4,000`, in every locale. */
export function formatNumber(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function formatCount(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(count)} ${count === 1 ? noun : plural}`;
}

export function formatMs(ms: number): string {
  if (ms > 0 && ms < 0.5) return "<1 ms";
  if (ms < 999.5) return `${Math.round(ms)} ms`;
  if (ms < 59_950) return `${(ms / 1000).toFixed(1)} s`;
  const seconds = Math.round(ms / 1000);
  return `${formatNumber(Math.floor(seconds / 60))} min ${seconds % 60} s`;
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  if (bytes < 999_950) return `${(bytes / 1e3).toFixed(1)} kB`;
  return bytes < 999_950_000 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}

/** Never cuts a character in two. */
export function shorten(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  return `${text.slice(0, Math.max(0, maxLength - 1)).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** A value as JSON on one line. A secret shows as its fingerprint, without quotes. */
export function formatValue(value: Json | undefined, maxLength = DEFAULT_VALUE_LENGTH): string {
  return value === undefined ? "not set" : shorten(onOneLine(value), maxLength);
}

function onOneLine(value: Json): string {
  if (typeof value === "string" && isHidden(value)) return value;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(onOneLine).join(", ")}]`;
  const entries = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${onOneLine(item)}`);
  return entries.length === 0 ? "{}" : `{ ${entries.join(", ")} }`;
}

const BARE_KEY = /^[^\s.[\]"\p{C}]+$/u;

/** `exports["./a.js"].import`: a key that could be misread goes in brackets. */
export function formatKeyPath(path: KeyPath): string {
  return path
    .map((key, index) => (BARE_KEY.test(key) ? `${index === 0 ? "" : "."}${key}` : `[${JSON.stringify(key)}]`))
    .join("");
}

/** The reverse of `formatKeyPath`. Undefined for text that is no key path. */
export function parseKeyPath(text: string): string[] | undefined {
  const step = /(?:^(?!\.)|(?!^)\.)([^.[\]]+)|\[(\d+|"(?:[^"\\]|\\.)*")\]/y;
  const path: string[] = [];
  while (step.lastIndex < text.length) {
    const match = step.exec(text);
    if (!match) return undefined;
    try {
      path.push(match[1] ?? String(JSON.parse(match[2] ?? "")));
    } catch {
      return undefined;
    }
  }
  return path;
}

/** `a`, `a and b`, `a, b and c`. */
export function formatList(items: readonly string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}

/** `a, b, c and 2 more`. A count never stands for one item. */
export function formatFew(items: readonly string[], most = 3): string {
  if (items.length <= most + 1) return formatList(items);
  return formatList([...items.slice(0, most), `${formatNumber(items.length - most)} more`]);
}
