import type { Source } from "../bundler/transform/compiled.ts";
import type { Context } from "../graph/context.ts";
import { inputId } from "../inputs/kind.ts";
import type { PluginRef } from "../inputs/plugin-list.ts";
import { retryInput } from "../inputs/retry.ts";
import type { World } from "../inputs/world.ts";
import type { Diagnostic } from "../model/index.ts";
import { BuildError } from "../system/diagnostics.ts";
import { errorMessage } from "../system/files.ts";
import type { BuiltInName } from "./built-in/select.ts";
import type { Instance } from "./instance.ts";
import { Pool } from "./pool.ts";
import { placed, placeOfLoadFault, reasonOf } from "./problems.ts";
import type { Results } from "./protocol.ts";
import type { PluginInput, PluginLoader } from "./types.ts";

export interface Transformed extends Source {
  loader?: PluginLoader;
}

/** A plugin that cannot load, or has hung, is not tried for every other module of the same build. */
const givenUp = new WeakMap<World, Map<Pool, { instance: Instance; errors: Diagnostic[] }>>();

/** Passes a module through its plugins, in order. Undefined if all of them left it as it is. */
export async function applyPlugins(
  context: Context,
  { file, text }: Source,
  plugins: (PluginRef | BuiltInName)[],
): Promise<Transformed | undefined> {
  let input: PluginInput = { path: file, code: text };
  const maps: (string | undefined)[] = [];
  const mappers: string[] = [];
  let isTaken = false;
  for (const plugin of plugins) {
    // A preprocessor has nothing to do once a plugin of the user's has compiled its language.
    if (typeof plugin === "string" && input.loader && (plugin === "sass" || plugin === "less")) continue;
    const result = await runPlugin(context, plugin, input);
    if (!result) continue;
    isTaken = true;
    if (result.map !== undefined || result.code !== input.code) maps.push(result.map);
    if (result.map !== undefined) mappers.push(typeof plugin === "string" ? plugin : plugin[0]);
    const loader = result.loader ?? input.loader;
    input = { path: file, code: result.code, ...(loader && { loader }) };
  }
  if (!isTaken) return undefined;
  const transformed = { file, text: input.code, loader: input.loader };
  // With a link of the chain missing, a map would point at the wrong places.
  if (maps.length === 0 || maps.includes(undefined) || context.option(["sourceMap"]) !== true) return transformed;
  const { chainMaps } = await import("./maps.ts");
  try {
    return { ...transformed, map: chainMaps(context, file, text, maps as string[]) };
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
    context.warn({ file, message: `The source map from ${mappers.join(" or ")} is not valid: ${errorMessage(error)}` });
    return transformed;
  }
}

function runPlugin(
  context: Context,
  plugin: PluginRef | BuiltInName,
  input: PluginInput,
): Promise<Results["transform"]> {
  const { world } = context;
  const pool =
    typeof plugin === "string"
      ? Pool.of(world, { builtIn: plugin }, { name: plugin })
      : Pool.of(world, { use: plugin[0] }, { name: plugin[0], ref: plugin });
  const fail = (instance: Instance, errors: Diagnostic[], isForGood: boolean): never => {
    if (isForGood) givenUp.set(world, (givenUp.get(world) ?? new Map()).set(pool, { instance, errors }));
    context.reads.set(inputId(retryInput, instance.caller.name), "failed");
    instance.charge(context);
    throw new BuildError(...errors);
  };

  return pool.use(context, async (copy) => {
    const known = givenUp.get(world)?.get(pool);
    if (known) return fail(known.instance, known.errors, true);
    const instance = copy();
    const loaded = (await instance.load(context))?.outcome;
    const subject = `The plugin ${instance.caller.name}`;
    if (loaded && "fault" in loaded) {
      const message = `${subject} could not be loaded: ${reasonOf(context, loaded.fault, instance.traced)}`;
      const place = await placeOfLoadFault(context, loaded.fault, instance.traced);
      return fail(instance, [placed(context.aside(), message, place)], true);
    }

    const { outcome, hasTimedOut = false } = await instance.transform(context, { type: "transform", input });
    if ("value" in outcome) return (instance.charge(context), outcome.value);
    const { fault } = outcome;
    const at = fault.place?.line === undefined ? fault.thrownAt : undefined;
    const reason = reasonOf(context, fault, instance.traced) + (at ? ` (at ${at.file}:${at.line}:${at.column})` : "");
    const error = placed(context, `${subject} failed: ${reason}`, { file: input.path, ...fault.place });
    return fail(instance, fault.diagnostics ?? [error], hasTimedOut);
  });
}
