import { type JsonObject, type KeyPath, valueAt } from "./json.ts";

const ALWAYS_BLOCKED = ["instanceId"];

/** Whether a change of this option is to invalidate nothing. A pattern covers all that lies under it. */
export function isBlocklisted(options: JsonObject, path: KeyPath): boolean {
  const patterns = [...ALWAYS_BLOCKED, ...((valueAt(options, ["optionInvalidation", "blocklist"]) ?? []) as string[])];
  // Keys may hold dots, so the path is compared as the text that the user would write.
  return patterns.some((pattern) => {
    const parts = pattern.split("*").map((part) => part.replace(/[^\w]/g, "\\$&"));
    return new RegExp(`^${parts.join("[^.]*")}(\\.|$)`).test(path.join("."));
  });
}
