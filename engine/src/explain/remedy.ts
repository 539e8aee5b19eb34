import type { World } from "../inputs/world.ts";
import type { Cause, Place } from "../model/record.ts";
import { lineAndColumnOf } from "../system/diagnostics.ts";
import { decodeText } from "../system/files.ts";

/** What the user can do about a cause. */
export type Remedy = Pick<Cause, "note" | "fix" | "at" | "edit">;

/** For advice alone: no result depends on this read. */
export function textNow(file: string, { disk }: World): string {
  const content = disk.readUnhashed(file);
  return content ? decodeText(content) : "";
}

export function onlyMatch(text: string, pattern: RegExp): RegExpExecArray | undefined {
  const [first, second] = text.matchAll(pattern);
  return second ? undefined : first;
}

export function occursOnce(text: string, part: string): boolean {
  return text.split(part).length === 2;
}

export function placeAt(file: string, text: string, offset: number): Place {
  return { file, ...lineAndColumnOf(text, offset) };
}
