import { isJsonObject } from "../json.ts";

/** Checks of untrusted data. Not a schema library's, since every build loads the model. */
export type Check = (value: unknown) => boolean;

export const text: Check = (value) => typeof value === "string";
export const count: Check = (value) => typeof value === "number" && Number.isSafeInteger(value) && value >= 0;

export function oneOf(...allowed: readonly string[]): Check {
  return (value) => allowed.some((each) => each === value);
}

export function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

export function listOf(check: Check): Check {
  return (value) => Array.isArray(value) && Array.from(value).every((item) => check(item));
}

/** An object with these fields and no others. */
export function fields(checks: Record<string, Check>): Check {
  return (value) =>
    isJsonObject(value) &&
    Object.keys(value).every((key) => Object.hasOwn(checks, key)) &&
    Object.entries(checks).every(([key, check]) => check(value[key]));
}

/** An object whose `tag` field says which other fields it has. */
export function tagged<Tag extends string>(tag: string, cases: Record<Tag, Record<string, Check>>): Check {
  const checks = Object.entries<Record<string, Check>>(cases).map(([name, rest]) =>
    fields({ [tag]: oneOf(name), ...rest }),
  );
  return (value) => checks.some((check) => check(value));
}
