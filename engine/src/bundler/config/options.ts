import { isJsonObject, type Json, type JsonObject } from "../../model/json.ts";
import type { Mode } from "../../settings.ts";

export const CONFIG_FILES = ["culprit.config.json", "culprit.config.mjs", "culprit.config.ts"];

/** Filled in before any request reads an option, so that saying a default aloud changes nothing. */
export function defaultOptions(mode: Mode): JsonObject {
  return {
    platform: "browser",
    define: {},
    alias: {},
    external: [],
    conditions: [],
    minify: mode === "production",
    joinModules: true,
    sourceMap: true,
    publicPath: "/",
    plugins: [],
    featureFlags: { granularOptionInvalidation: true, configKeyInvalidation: true },
    optionInvalidation: { blocklist: [], trackMetrics: false },
    cache: { version: "", strategy: "content", maxSize: "2GB", buildDependencies: [] },
    revealEnv: [],
  };
}

/** Objects are merged key by key. A list is replaced whole, or by index where `over` is an object. */
export function mergeOptions(base: Json | undefined, over: Json): Json {
  if (Array.isArray(base) && isJsonObject(over)) {
    return Object.values(mergeOptions(Object.fromEntries(base.entries()), over) as JsonObject);
  }
  if (!isJsonObject(base) || !isJsonObject(over)) return over;
  const merged = Object.entries(over).map(([key, value]) => [
    key,
    mergeOptions(Object.hasOwn(base, key) ? base[key] : undefined, value),
  ]);
  return { ...base, ...(Object.fromEntries(merged) as JsonObject) };
}
