import type { Session } from "../build/session.ts";
import type { Config } from "../bundler/config/config.ts";
import { longForm, parseAddress, REMOTE_VARIABLE } from "../bundler/config/remote.ts";
import type { Step } from "../graph/request.ts";
import { dotenvFiles, envInput } from "../inputs/env.ts";
import { splitId } from "../inputs/kind.ts";
import { formatOf } from "../keys/formats.ts";
import { peekAtConfig, secretsAmong, setByFiles, type Variable } from "../keys/messages.ts";
import { isRevealed, redactValue, type Secrecy } from "../keys/redact.ts";
import { isJsonObject, type Json } from "../model/json.ts";
import { isInstalled } from "../system/paths.ts";

/** The values that a record hides, and that a plugin's or a compiler's message could quote. */
export function knownSecrets(session: Session, config: Config | undefined, secrecy: Secrecy, read: string[]): string[] {
  const { root, overrides, remoteOverride } = session;
  const { env, mode, disk } = session.inputs.world;
  // Any other variable could get into a message only by chance, and hiding it would garble the message.
  const set = Object.entries(env).filter(
    (entry): entry is Variable =>
      entry[1] !== undefined && (read.includes(entry[0]) || redactValue(entry[1], [entry[0]]) !== entry[1]),
  );
  const configFiles = [...(session.latest?.table.configFiles ?? []), "culprit.config.json"].filter(
    (file) => !isInstalled(file) && formatOf(file) !== "dotenv",
  );
  const configs = [config?.options, overrides, ...configFiles.map((file) => peekAtConfig(disk.systemPath(file)))];
  const passwords = [env[REMOTE_VARIABLE], longForm(remoteOverride).url].map(
    (url) => parseAddress(url ?? "")?.password,
  );
  const variables = [...set, ...setByFiles(dotenvFiles(mode).map((file) => disk.systemPath(file)))];
  const values = [
    ...configs.flatMap((value = null) => hiddenIn(value, redactValue(value, []))),
    ...passwords.filter((password) => password !== undefined),
  ];
  return secretsAmong(
    [
      ...variables.filter(([name]) => !isRevealed(name, secrecy)),
      ...(config?.secrets ?? []).map((value): Variable => ["variable", value]),
      ...values.map((value): Variable => ["secret", value]),
    ],
    root,
  );
}

export function variablesReadBy(steps: ReadonlyMap<string, Step>): string[] {
  const reads = [...steps.values()].flatMap(({ node }) => node.reads.map(([id]) => splitId(id)));
  return [...new Set(reads.flatMap(([kind, name]) => (kind === envInput.name ? [name] : [])))];
}

function hiddenIn(value: Json, shown: Json | undefined): string[] {
  if (Array.isArray(value) || isJsonObject(value))
    return Object.entries(value).flatMap(([key, item]) => hiddenIn(item, (shown as Record<string, Json>)[key]));
  // A define holds its text in quotes.
  return value === shown ? [] : [String(value).replace(/^(["'])(.*)\1$/s, "$2")];
}
