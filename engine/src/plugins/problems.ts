import { errorsOf, esbuild, placeOf } from "../bundler/esbuild.ts";
import { splitSpecifier } from "../bundler/resolve/locate.ts";
import type { Context } from "../graph/context.ts";
import type { Diagnostic } from "../model/index.ts";
import { diagnosticAt } from "../system/diagnostics.ts";
import { isInstalled } from "../system/paths.ts";
import { installCommand } from "./install-command.ts";
import type { Fault, Traced } from "./protocol.ts";
import type { PluginPlace } from "./types.ts";

/** With the lines around the place, where there is one. */
export function placed(context: Context, message: string, { file, line, column }: PluginPlace): Diagnostic {
  const text = file !== undefined && line ? context.text(file) : undefined;
  if (file === undefined || !line || text === undefined) return { message, ...(file !== undefined && { file }) };
  return diagnosticAt(message, file, text, line, column || 1);
}

/** The fault's message, or for an import that was not found, what to do about it. */
export function reasonOf(context: Context, fault: Fault, traced: readonly Traced[]): string {
  const missing = traced.findLast((each) => each.type === "import" && each.found === undefined);
  if (!fault.code?.endsWith("MODULE_NOT_FOUND") || missing?.type !== "import") return fault.message;
  if (missing.specifier.startsWith("./"))
    return `there is no file ${missing.specifier.slice(2)}. Create it, or correct the path.`;
  const { name } = splitSpecifier(missing.specifier);
  const isInstalledAlready = fault.code === "ERR_MODULE_NOT_FOUND" && !fault.message.startsWith("Cannot find package");
  if (isInstalledAlready) return fault.message;
  const findUp = (file: string): string | undefined => (context.entry(file) ? file : context.above("..", file));
  const command = installCommand(name, context.key("package.json", ["packageManager"]), findUp);
  return `the package ${name} is not installed. Install it with "${command}".`;
}

/** Where the project's own code failed to load. Node tells no place for a syntax error in a module, so esbuild is asked. */
export async function placeOfLoadFault(
  context: Context,
  fault: Fault,
  traced: readonly Traced[],
): Promise<PluginPlace> {
  if (fault.place?.file !== undefined) return fault.place;
  if (fault.thrownAt) return fault.thrownAt;
  for (const each of traced) {
    if (each.type !== "code" || isInstalled(each.path) || !/\.[cm]?js$/.test(each.path)) continue;
    const [error] = await esbuild()
      .transform(context.world.disk.read(each.path) ?? "")
      .then(() => [], errorsOf);
    if (error) return { file: each.path, ...placeOf(error) };
  }
  return {};
}
