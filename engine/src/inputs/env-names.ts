import type { Change } from "../model/index.ts";
import { isJsonObject } from "../model/json.ts";
import { isIncidental } from "./ambient.ts";
import { dotenvFiles, variable } from "./env.ts";
import type { InputKind } from "./kind.ts";
import type { World } from "./world.ts";

/** Every variable, as the app sees it. */
export function allVariables(world: World): Record<string, string> {
  const dotenvs = dotenvFiles(world.mode).map((file) => world.validConfig(file));
  const names = [world.env, ...dotenvs.filter(isJsonObject)].flatMap((each) => Object.keys(each));
  return Object.fromEntries(
    [...names, "NODE_ENV"].sort().flatMap((name) => {
      const found = variable(name, world);
      return found ? [[name, found.value]] : [];
    }),
  );
}

/** Which variables there are, for code that goes through all of them. */
export const envNamesInput: InputKind = {
  name: "env-names",
  fingerprint: (_key, world) => world.pack(Object.keys(allVariables(world)).filter((name) => !isIncidental(name))),
  changes(_key, before, after, world) {
    const [old, now] = [before, after].map((packed) => world.unpack(packed)?.value as string[] | undefined);
    if (!old || !now) return [{ kind: "cache", name: "evicted" }];
    const onlyIn = (names: string[], others: string[], change: "added" | "removed"): Change[] =>
      names.filter((name) => !others.includes(name)).map((name) => ({ kind: "env", name, change }));
    return [...onlyIn(now, old, "added"), ...onlyIn(old, now, "removed")];
  },
  describe: () => ({ kind: "env", name: "*" }),
};
