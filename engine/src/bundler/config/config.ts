import type { Context } from "../../graph/context.ts";
import type { AsyncKind } from "../../graph/request.ts";
import { dotenvFiles } from "../../inputs/env.ts";
import { fileInput } from "../../inputs/file.ts";
import { splitId } from "../../inputs/kind.ts";
import { parseConfig, plain } from "../../keys/formats.ts";
import { holdsSecret, isRevealed } from "../../keys/redact.ts";
import { type Diagnostic, type Json, type JsonObject, valueAt } from "../../model/index.ts";
import type { Unsteady } from "../../plugins/protocol.ts";
import type { Evaluated } from "../../plugins/script-config.ts";
import type { Mode } from "../../settings.ts";
import { BuildError, diagnosticAtOffset } from "../../system/diagnostics.ts";
import { decodeText } from "../../system/files.ts";
import { nestsTooDeeply, tooDeep } from "../../system/nesting.ts";
import { masked } from "../../system/secret-text.ts";
import { locateFile } from "../resolve/locate.ts";
import { sourceText } from "../transform/text.ts";
import { CONFIG_FILES, defaultOptions, mergeOptions } from "./options.ts";
import { type KeptRemote, longForm, parseAddress, type RemoteOptions, splitRemote } from "./remote.ts";
import type { OptionFault } from "./validate.ts";

export interface Config {
  options: JsonObject;
  file?: string;
  /** Values of the variables that a script config read: options may have been made from them. */
  secrets: string[];
  /** What a script config used that no input vouches for. It is then run in every build. */
  unsteady?: Unsteady[];
  /** `cache.remote`, which is not among `options`. */
  remote?: KeptRemote;
}

/** `overrides` go over the file's options. Its own reads are never causes: the options that differ are. */
export function configRequest(mode: Mode, overrides: JsonObject): AsyncKind<Config> {
  return {
    name: "config",
    role: "settings",
    async run(_key, context) {
      const [file, second] = CONFIG_FILES.filter((name) => locateFile(context, name));
      if (second) throw inOptions({ file: second, message: `${file} holds options too. Keep one of the two.` });
      const { written = {}, variables = [], unsteady = [] } = file ? await loadValid(context, file, overrides) : {};
      const { options: own, remote } = splitRemote(written as JsonObject);
      const merged = mergeOptions(mergeOptions(defaultOptions(mode), own), overrides);
      if (Object.keys(overrides).length > 0) await validate(merged, undefined, context);
      const options = plain(merged) as JsonObject;
      const revealEnv = options["revealEnv"] as string[];
      const secrets = variables.flatMap(([name, value]) => (isRevealed(name, { revealEnv }) ? [] : formsOf(value)));
      const config = { options: { ...options, mode }, file, secrets, ...(unsteady.length > 0 && { unsteady }) };
      return remote === undefined ? config : withRemote(config, longForm(remote), variables, context);
    },
  };
}

/** `cache.remote` as the config file that is its key has it, password and all. Its result must never be stored. */
export const writtenRemote: AsyncKind<RemoteOptions> = {
  name: "written-remote",
  role: "settings",
  async run(file, context) {
    const { written } = await load(context, file, context.world.options);
    return longForm(valueAt(written, ["cache", "remote"]));
  },
};

/** A script that fails cannot say which of its files hold the shared cache's password, so the cache keeps none. */
async function loadValid(context: Context, file: string, overrides: JsonObject): Promise<Partial<Evaluated>> {
  try {
    const loaded = await load(context, file, overrides);
    await validate(loaded.written === undefined ? {} : loaded.written, file, context);
    return loaded;
  } catch (error) {
    if (!(error instanceof BuildError) || file.endsWith(".json")) throw error;
    const { disk, store } = context.world;
    context.uncacheable(file, "It failed.");
    for (const each of filesBehind(context)) if (disk.read(each)) store.withdrawBlob(disk.hash(each));
    throw new BuildError(...error.diagnostics.map((each) => ({ ...each, message: masked(each.message) })));
  }
}

/** Those that the config has read, and those that its variables may have come from. */
function filesBehind({ reads, world }: Context): string[] {
  const read = [...reads.keys()].map(splitId).flatMap(([kind, key]) => (kind === fileInput.name ? [key] : []));
  return [...read, ...dotenvFiles(world.mode)].filter((file) => !world.disk.refusal(file));
}

/** Adds `cache.remote`, and leaves no trace of its password. */
function withRemote(
  config: Config,
  remote: RemoteOptions,
  variables: Evaluated["variables"],
  context: Context,
): Config {
  const { password, shown } = parseAddress(remote.url ?? "") ?? {};
  if (password === undefined) return { ...config, remote };
  const spellings = [password, encodeURIComponent(password), remote.url ?? password];
  const holdsIt = (text: string): boolean => spellings.some((each) => text.includes(each));
  const { disk } = context.world;
  const passwordIn = filesBehind(context).filter((file) => holdsIt(decodeText(disk.read(file) ?? Buffer.of())));
  // A variable that also went into another option is in the cache anyway, and a record must go on hiding it.
  const others = JSON.stringify(config.options);
  const spent = variables.flatMap(([, value]) => (holdsIt(value) && !holdsSecret(others, value) ? formsOf(value) : []));
  const secrets = config.secrets.filter((secret) => !spent.includes(secret));
  return { ...config, secrets, remote: { ...remote, url: shown, passwordIn } };
}

/** A value as it is, and as configs commonly rewrite it. */
function formsOf(value: string): string[] {
  const encoded = [Buffer.from(value).toString("base64"), encodeURIComponent(value)];
  return [...new Set([value, value.trim(), value.toLowerCase(), value.toUpperCase(), ...encoded])];
}

async function load(context: Context, file: string, { pluginTimeout }: JsonObject): Promise<Partial<Evaluated>> {
  try {
    if (file.endsWith(".json"))
      return { written: parseConfig(file, sourceText(context, file, context.bytes(file) ?? Buffer.of())) };
    const { evaluateConfig } = await import("../../plugins/script-config.ts");
    return await evaluateConfig(context, file, typeof pluginTimeout === "number" ? pluginTimeout : undefined);
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    // Node reads a script as UTF-8 whatever its mark says, and then blames its syntax.
    const isWide = !file.endsWith(".json") && context.bytes(file)?.subarray(0, 4).includes(0);
    if (isWide)
      throw inOptions({ file, message: "Node cannot run a script that is saved as UTF-16. Save it as UTF-8." });
    throw inOptions(...error.diagnostics);
  }
}

async function validate(options: Json, file: string | undefined, context: Context): Promise<void> {
  if (nestsTooDeeply(options)) throw inOptions(...tooDeep(file).diagnostics);
  if (JSON.stringify(options) === "{}") return;
  const { doubtsInOptions, faultsInOptions } = await import("./validate.ts");
  const faults = faultsInOptions(options);
  if (faults.length > 0) throw inOptions(...(await placed(faults, file, context)));
  // What the file says was doubted with its place, before the overrides were merged in.
  const doubts = doubtsInOptions(options).filter(
    ({ message }) => !context.warnings.some((said) => said.message === message),
  );
  for (const warning of await placed(doubts, file, context)) context.warn(warning);
}

/** More of them would bury the first, as when the file is another tool's. */
const MOST_FAULTS = 20;

async function placed(faults: OptionFault[], file: string | undefined, context: Context): Promise<Diagnostic[]> {
  if (faults.length === 0) return [];
  const { listKeys, nearestKey } = await import("../../keys/ranges.ts");
  const text = file?.endsWith(".json") ? context.text(file) : undefined;
  const keys = file && text ? listKeys(file, text) : [];
  return faults.slice(0, MOST_FAULTS).map(({ path, message }) => {
    const offset = nearestKey(keys, path)?.key.start;
    return file && text && offset !== undefined ? diagnosticAtOffset(message, file, text, offset) : { message, file };
  });
}

export function inOptions(...diagnostics: Diagnostic[]): BuildError {
  return new BuildError(...diagnostics.map((diagnostic) => ({ ...diagnostic, inOptions: true as const })));
}
