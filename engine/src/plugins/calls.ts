import { posix } from "node:path";
import { locate, locateFile } from "../bundler/resolve/locate.ts";
import type { Usage } from "../bundler/resolve/package-maps.ts";
import { resolveKey, resolveRequest } from "../bundler/resolve/resolve.ts";
import type { Context } from "../graph/context.ts";
import { expiryInput, keyOfExpiry, UNEXPIRED } from "../inputs/expiry.ts";
import { escapeGlob } from "../inputs/glob.ts";
import { inputId } from "../inputs/kind.ts";
import type { PluginRef } from "../inputs/plugin-list.ts";
import { tagInput } from "../inputs/tag.ts";
import type { Depth, Json } from "../model/index.ts";
import { isAbsolutePath, isAtOrInside, isRootOrAbove, parentOf, withSlashes } from "../system/paths.ts";
import { keyOfPluginOption, pluginOptionRequest } from "./plugin-option.ts";
import { placed } from "./problems.ts";
import type { Call } from "./protocol.ts";

export interface Caller {
  name: string;
  /** Absent for a built-in. */
  ref?: PluginRef;
}

/** Answers one use of a plugin's `build`, by recorded reads. */
export function answer(context: Context, { name, ref }: Caller, [method, ...args]: Call): Json | undefined {
  const pathOf = (path: string): string => context.pathFrom(".", path) || ".";
  const methods = {
    option(path: string[], depth: Depth) {
      // A transform is excused from changes to the names of defines that its module does not mention.
      if (depth === "names" && path.join() === "define") context.option(path, "value");
      return context.option(path, depth);
    },
    pluginOption(path: string[], depth: Depth) {
      if (ref) return context.need(pluginOptionRequest, keyOfPluginOption(ref, path, depth)).value;
      return path.length > 0 ? undefined : depth === "names" ? [] : {};
    },
    readFile: (path: string) => context.text(pathOf(path)),
    exists: (path: string) => locate(context, pathOf(path)) !== undefined,
    findUp(wanted: string, from: string) {
      for (let folder = pathOf(from); ; folder = parentOf(folder)) {
        if (folder !== "." && isRootOrAbove(folder)) return context.above(folder, wanted);
        if (locateFile(context, posix.join(folder, wanted))) return posix.join(folder, wanted);
      }
    },
    glob(pattern: string) {
      const root = `${withSlashes(context.systemPath("."))}/`;
      const start = [root, escapeGlob(root)].find((each) => pattern.startsWith(each));
      if (start !== undefined) return context.glob(pattern.slice(start.length));
      return context.glob(isAbsolutePath(pattern) ? posix.relative(root, pattern) : pattern);
    },
    resolve(specifier: string, from: string, usage: Usage) {
      const isSystemPath = isAtOrInside(context.systemPath("."), specifier);
      const key = isSystemPath
        ? resolveKey(`./${pathOf(specifier)}`, ".", usage)
        : resolveKey(specifier, pathOf(from), usage);
      const resolution = context.need(resolveRequest, key);
      return resolution.type === "module" ? resolution.file : undefined;
    },
    key: (file: string, path: string[]) => context.key(pathOf(file), path),
    env: (variable: string) => context.env(variable),
    tag: (tag: string) => context.read(tagInput, tag),
    expireAt(deadline: number) {
      context.reads.set(inputId(expiryInput, keyOfExpiry(name, deadline)), UNEXPIRED);
      return context.world.now < deadline;
    },
    uncacheable(reason: string) {
      context.uncacheable(name, reason);
      return context.world.now;
    },
    warn(message: string, file: string, line: number, column: number) {
      context.warn(placed(context, `${name}: ${message}`, { file: pathOf(file), line, column }));
    },
  };
  return Reflect.apply(methods[method as keyof typeof methods], undefined, args) as Json | undefined;
}
