import type { Plugin } from "../types.ts";
import type { BuiltInName } from "./select.ts";

const MODULES: Record<BuiltInName, () => Promise<{ default: Plugin }>> = {
  sass: () => import("./sass.ts"),
  less: () => import("./less.ts"),
  postcss: () => import("./postcss.ts"),
  babel: () => import("./babel.ts"),
};

export async function loadBuiltIn(name: BuiltInName): Promise<Plugin> {
  return (await MODULES[name]()).default;
}
