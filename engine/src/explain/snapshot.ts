import { posix } from "node:path";
import type { Session } from "../build/session.ts";
import type { Config } from "../bundler/config/config.ts";
import type { RequestNode } from "../graph/request.ts";
import { dotenvFiles, envInput, variable } from "../inputs/env.ts";
import { fileInput } from "../inputs/file.ts";
import { type Edge, sourceOf } from "../inputs/inputs.ts";
import { keyInput } from "../inputs/key.ts";
import { splitId } from "../inputs/kind.ts";
import { codeInput, parseCodeKey, pluginVersionInput } from "../inputs/plugin-code.ts";
import { toolInput } from "../inputs/tool.ts";
import type { World } from "../inputs/world.ts";
import { redactConfig, redactValue, redactVariable } from "../keys/redact.ts";
import { recordableSources } from "../keys/sources.ts";
import type { Snapshot } from "../model/graph.ts";
import { valueAt } from "../model/json.ts";
import { isInstalled } from "../system/paths.ts";
import { secrecyOf } from "./redactor.ts";

/** The files whose keys were read, and those whose keys could be. */
export function configFilesIn(nodes: RequestNode[], { mode }: World): string[] {
  const ids = new Set<string>();
  for (const { reads } of nodes) for (const [id] of reads) if (id.startsWith(`${keyInput.name} `)) ids.add(id);
  return [...new Set(["package.json", ...dotenvFiles(mode), ...[...ids].flatMap((id) => sourceOf(id) ?? [])])].sort();
}

/** The files that were read whole, as data or as a plugin's code, and are no modules. */
export function otherSourcesIn(nodes: RequestNode[], isModule: (file: string) => boolean): string[] {
  const prefixes = [`${fileInput.name} `, `${codeInput.name} `];
  const files = new Set<string>();
  for (const { reads } of nodes) {
    for (const [id, hash] of reads) {
      const file = hash !== "" && prefixes.some((prefix) => id.startsWith(prefix)) ? sourceOf(id) : undefined;
      if (file !== undefined && !isModule(file)) files.add(file);
    }
  }
  return [...files];
}

/** A build that keeps the graph gives no `otherSources`: it has found that the last build's still hold. */
export function takeSnapshot(
  session: Session,
  config: Config | undefined,
  configFiles: string[],
  volatile: Edge[],
  otherSources?: string[],
): Snapshot {
  const { world } = session.inputs;
  const before = session.table?.snapshot;
  const secrecy = secrecyOf(config);
  const snapshot: Snapshot = {
    files: {},
    options: redactValue(config?.options ?? {}, [], secrecy),
    ...(config?.file && { optionsFile: config.file }),
    env: {},
    tools: { node: process.versions.node },
    packages: {},
  };
  for (const file of configFiles) {
    if (!isInstalled(file)) {
      const parsed = world.validConfig(file);
      if (parsed !== undefined) snapshot.files[file] = redactConfig(file, parsed, [], secrecy);
    } else if (posix.basename(file) === "package.json") {
      const folder = posix.dirname(file);
      const isSame = before && world.disk.before.get(file)?.hash === world.disk.hash(file);
      const version = isSame ? before.packages[folder] : valueAt(world.validConfig(file), ["version"]);
      if (typeof version === "string") snapshot.packages[folder] = version;
    }
  }
  for (const [id, fingerprint] of [...volatile].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const [kind, name] = splitId(id);
    if (kind === toolInput.name) snapshot.tools[name] ??= fingerprint;
    if (kind === pluginVersionInput.name) snapshot.tools[parseCodeKey(name).name] ??= fingerprint;
    if (kind !== envInput.name) continue;
    const value = variable(name, world)?.value;
    snapshot.env[name] = value === undefined ? null : redactVariable(name, value, secrecy);
  }
  const configs = { ...snapshot.files, ...(config?.file?.endsWith(".json") && { [config.file]: snapshot.options }) };
  const sources = otherSources && recordableSources(otherSources, configs, (file) => world.disk.hashes(file));
  return { ...snapshot, sources: sources ?? before?.sources };
}
