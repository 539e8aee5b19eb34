import type { Session } from "../build/session.ts";
import type { Config } from "../bundler/config/config.ts";
import { longForm, parseAddress, REMOTE_VARIABLE } from "../bundler/config/remote.ts";
import type { Step } from "../graph/request.ts";
import { dotenvFiles, envInput, variable } from "../inputs/env.ts";
import { splitId } from "../inputs/kind.ts";
import { formatOf } from "../keys/formats.ts";
import { peekAtConfig, secretsAmong, secretsInConfig, setByFiles, type Variable } from "../keys/messages.ts";
import { isRevealed, type Secrecy, secretsIn } from "../keys/redact.ts";
import { holdsHidden } from "../model/json.ts";

/** The values that a record hides, and that a plugin's or a compiler's message could quote. */
export function knownSecrets(
  session: Session,
  config: Config | undefined,
  secrecy: Secrecy,
  read: string[],
  snapshot = session.latest?.table.snapshot,
): string[] {
  const { root, overrides, remoteOverride } = session;
  const { world } = session.inputs;
  const { env, mode, disk } = world;
  // As the build saw them, since a `.env` file may have been saved again.
  const seen = read.map((name): Variable => [name, variable(name, world)?.value ?? ""]);
  // Any other variable could get into a message only by chance, and hiding it would garble the message.
  const set = Object.entries(env).filter(
    (entry): entry is Variable => entry[1] !== undefined && secretsIn(entry[1], [entry[0]]).length > 0,
  );
  const variables = [...set, ...seen, ...setByFiles(dotenvFiles(mode).map((file) => disk.systemPath(file)))];
  const shown = Object.entries(snapshot?.files ?? {});
  const files = shown.flatMap(([file, value]) => (formatOf(file) !== "dotenv" && holdsHidden(value) ? [file] : []));
  // A config that is wrong gives no options.
  const written = [...files, "culprit.config.json"].map((file) => peekAtConfig(disk.systemPath(file)));
  const passwords = [env[REMOTE_VARIABLE], longForm(remoteOverride).url].map((url) => ({
    password: parseAddress(url ?? "")?.password ?? null,
  }));
  const madeFrom = (config?.secrets ?? []).map((value): Variable => ["variable", value]);
  return [
    ...secretsAmong([...variables.filter(([name]) => !isRevealed(name, secrecy)), ...madeFrom], root),
    ...[config?.options, overrides, passwords, ...written].flatMap((each) => secretsInConfig(each, root)),
  ];
}

export function variablesReadBy(steps: ReadonlyMap<string, Step>): string[] {
  const reads = [...steps.values()].flatMap(({ node }) => node.reads.map(([id]) => splitId(id)));
  return [...new Set(reads.flatMap(([kind, name]) => (kind === envInput.name ? [name] : [])))];
}
