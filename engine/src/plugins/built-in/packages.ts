import { posix } from "node:path";
import { isRootOrAbove, parentOf } from "../../system/paths.ts";
import { installCommand } from "../install-command.ts";
import type { PluginBuild } from "../types.ts";

/** The real folder of the package that Node would find from a folder. */
export function packageFolder(build: PluginBuild, name: string, from = "."): string | undefined {
  const inside = `node_modules/${name}/package.json`;
  let folder = from;
  while (!isRootOrAbove(folder) && !build.exists(posix.join(folder, inside))) folder = parentOf(folder);
  const manifest = isRootOrAbove(folder) ? build.findUp(inside, folder) : posix.join(folder, inside);
  const real = manifest && build.resolve(`./${manifest}`, { from: ".", as: "url" });
  return real && posix.dirname(real);
}

export function missingPackage(build: PluginBuild, name: string, neededBy: string): Error {
  const declared = build.key("package.json", ["packageManager"]);
  const command = installCommand(name, declared, (file) => build.findUp(file, "."));
  return new Error(`${neededBy} needs the package ${name}, which is not installed. Install it with "${command}".`);
}

/** The user's copy of a package, by what it exports. */
export async function importPackage<Module>(
  build: PluginBuild,
  name: string,
  neededBy: string,
  from = ".",
): Promise<Module> {
  if (!packageFolder(build, name, from)) throw missingPackage(build, name, neededBy);
  return defaultOf<Module>(await build.import(name, from));
}

export function defaultOf<Value>(module: Record<string, unknown>): Value {
  const value = (module.default ?? module) as Record<string, unknown>;
  // CommonJS that was compiled from an ES module has its default one level down.
  return (value.__esModule && value.default ? value.default : value) as Value;
}
