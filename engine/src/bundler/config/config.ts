import type { Context } from "../../graph/context.ts";
import type { AsyncKind } from "../../graph/request.ts";
import { parseConfig } from "../../keys/formats.ts";
import { isRevealed } from "../../keys/redact.ts";
import type { Diagnostic, Json, JsonObject } from "../../model/index.ts";
import type { Unsteady } from "../../plugins/protocol.ts";
import type { Evaluated } from "../../plugins/script-config.ts";
import type { Mode } from "../../settings.ts";
import { BuildError, diagnosticAtOffset } from "../../system/diagnostics.ts";
import { locateFile } from "../resolve/locate.ts";
import { CONFIG_FILES, defaultOptions, mergeOptions } from "./options.ts";

export interface Config {
  options: JsonObject;
  file?: string;
  /** Values of the variables that a script config read: options may have been made from them. */
  secrets: string[];
  /** What a script config used that no input vouches for. It is then run in every build. */
  unsteady?: Unsteady[];
}

/** `overrides` go over the file's options. Its own reads are never causes: the options that differ are. */
export function configRequest(mode: Mode, overrides: JsonObject): AsyncKind<Config> {
  return {
    name: "config",
    role: "settings",
    async run(_key, context) {
      const [file, second] = CONFIG_FILES.filter((name) => locateFile(context, name));
      if (second) throw inOptions({ file: second, message: `${file} holds options too. Keep one of the two.` });
      const { written = {}, variables = [], unsteady = [] } = file ? await load(context, file, overrides) : {};
      await validate(written, file, context);
      const options = mergeOptions(mergeOptions(defaultOptions(mode), written), overrides) as JsonObject;
      if (Object.keys(overrides).length > 0) await validate(options, undefined, context);
      const revealEnv = options["revealEnv"] as string[];
      const secrets = variables.flatMap(([name, value]) => (isRevealed(name, { revealEnv }) ? [] : formsOf(value)));
      return { options: { ...options, mode }, file, secrets, ...(unsteady.length > 0 && { unsteady }) };
    },
  };
}

/** A value as it is, and as configs commonly rewrite it. */
function formsOf(value: string): string[] {
  const encoded = [Buffer.from(value).toString("base64"), encodeURIComponent(value)];
  return [...new Set([value, value.trim(), value.toLowerCase(), value.toUpperCase(), ...encoded])];
}

async function load(context: Context, file: string, { pluginTimeout }: JsonObject): Promise<Partial<Evaluated>> {
  try {
    if (file.endsWith(".json")) return { written: parseConfig(file, context.text(file) ?? "") };
    const { evaluateConfig } = await import("../../plugins/script-config.ts");
    return await evaluateConfig(context, file, typeof pluginTimeout === "number" ? pluginTimeout : undefined);
  } catch (error) {
    throw error instanceof BuildError ? inOptions(...error.diagnostics) : error;
  }
}

async function validate(options: Json, file: string | undefined, context: Context): Promise<void> {
  if (JSON.stringify(options) === "{}") return;
  const faults = (await import("./validate.ts")).faultsInOptions(options);
  if (faults.length === 0) return;
  const { listKeys, nearestKey } = await import("../../keys/ranges.ts");
  throw inOptions(
    ...faults.map(({ path, message }) => {
      const text = file?.endsWith(".json") ? context.text(file) : undefined;
      const offset = file && text ? nearestKey(listKeys(file, text), path)?.key.start : undefined;
      return file && text && offset !== undefined ? diagnosticAtOffset(message, file, text, offset) : { message, file };
    }),
  );
}

export function inOptions(...diagnostics: Diagnostic[]): BuildError {
  return new BuildError(...diagnostics.map((diagnostic) => ({ ...diagnostic, inOptions: true as const })));
}
