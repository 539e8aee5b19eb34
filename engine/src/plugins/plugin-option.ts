import type { SyncKind } from "../graph/request.ts";
import type { PluginRef } from "../inputs/plugin-list.ts";
import type { Depth, Json, KeyPath } from "../model/index.ts";

export function keyOfPluginOption([use, repeat]: PluginRef, path: KeyPath, depth: Depth): string {
  return JSON.stringify([use, repeat, depth, ...path]);
}

/** One of a plugin's own options. Putting another plugin before it moves the option, and the spread stops here. */
export const pluginOptionRequest: SyncKind<{ value?: Json }> = {
  name: "plugin-option",
  role: "settings",
  run(key, context) {
    const [use, repeat, depth, ...path] = JSON.parse(key) as [string, number, Depth, ...string[]];
    for (let index = 0, met = 0; ; index++) {
      const other = context.option(["plugins", String(index), "use"]);
      if (other === undefined) return {};
      if (other !== use || met++ < repeat) continue;
      const value = context.option(["plugins", String(index), "options", ...path], depth);
      return { value: path.length === 0 && value === undefined ? {} : value };
    }
  },
};
