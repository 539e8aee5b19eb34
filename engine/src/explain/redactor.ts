import type { Session } from "../build/session.ts";
import type { Config } from "../bundler/config/config.ts";
import type { RequestNode } from "../graph/request.ts";
import type { Edge } from "../inputs/inputs.ts";
import { inputId } from "../inputs/kind.ts";
import { uncacheableInput } from "../inputs/uncacheable.ts";
import { redactDiagnostic, withoutSecrets } from "../keys/messages.ts";
import { redactConfig, redactValue, redactVariable, type Secrecy } from "../keys/redact.ts";
import type { Snapshot } from "../model/graph.ts";
import { type Json, valueAt } from "../model/json.ts";
import type { Change, Diagnostic } from "../model/record.ts";
import { knownSecrets } from "./known-secrets.ts";

export function secrecyOf(...configs: (Config | undefined)[]): Secrecy {
  return {
    revealEnv: valueAt(configs[0]?.options, ["revealEnv"]) as string[] | undefined,
    secrets: configs.flatMap((config) => config?.secrets ?? []),
  };
}

/** Invariant: every change, error and warning passes through here on its way into a record. */
export class Redactor {
  readonly #session: Session;
  readonly #config: Config | undefined;
  readonly #secrecy: Secrecy;

  constructor(session: Session, config: Config | undefined) {
    this.#session = session;
    this.#config = config;
    this.#secrecy = secrecyOf(config, session.table?.config);
  }

  /** `variables` are the names of those that the build read. */
  diagnostics(problems: Diagnostic[], variables: string[]): Diagnostic[] {
    const secrets = problems.length > 0 ? this.#secrets(variables) : [];
    return problems.map((problem) => redactDiagnostic(problem, secrets));
  }

  /** Text of a plugin's own. */
  note(text: string, variables: string[]): string {
    return withoutSecrets(text, this.#secrets(variables));
  }

  /** Hides secrets in plugins' reasons for not caching. The next build tells them, when a secret may have changed. */
  withReasonsHidden(nodes: RequestNode[], snapshot: Snapshot): RequestNode[] {
    const prefix = inputId(uncacheableInput, "");
    const isReason = ([id]: Edge): boolean => id.startsWith(prefix);
    let secrets: string[] | undefined;
    const redacted = ([id, reason]: Edge): Edge => {
      secrets ??= this.#secrets(Object.keys(snapshot.env), snapshot);
      return [id, withoutSecrets(reason, secrets)];
    };
    return nodes.map((node) =>
      node.reads.some(isReason)
        ? { ...node, reads: node.reads.map((read) => (isReason(read) ? redacted(read) : read)) }
        : node,
    );
  }

  #secrets(variables: string[], snapshot?: Snapshot): string[] {
    return knownSecrets(this.#session, this.#config, this.#secrecy, variables, snapshot);
  }

  /** With secrets hidden, and with what only the session knows filled in. */
  forRecord(change: Change): Change {
    const secrecy = this.#secrecy;
    switch (change.kind) {
      case "key":
        return mapValues(change, (value) => redactConfig(change.file, value, change.path, secrecy));
      case "option": {
        const isOverridden = valueAt(this.#session.overrides, change.path) !== undefined;
        const wasOverridden =
          valueAt(JSON.parse(this.#session.table?.overrides ?? "{}") as Json, change.path) !== undefined;
        const file =
          isOverridden || wasOverridden ? undefined : (this.#config?.file ?? this.#session.table?.config?.file);
        return { ...mapValues(change, (value) => redactValue(value, change.path, secrecy)), ...(file && { file }) };
      }
      case "env": {
        // The cache keeps only a hash of a variable, so its old value is the one that the last record shows.
        const shown =
          change.change === "added" ? undefined : (this.#session.table?.snapshot.env[change.name] ?? undefined);
        const known = { ...change, ...(change.before === undefined && shown !== undefined && { before: shown }) };
        return mapValues(known, (value) =>
          typeof value === "string" ? redactVariable(change.name, value, secrecy) : value,
        );
      }
      default:
        return change;
    }
  }
}

function mapValues(change: Change, map: (value: Json) => Json): Change {
  const { before, after } = change;
  return {
    ...change,
    ...(before !== undefined && { before: map(before) }),
    ...(after !== undefined && { after: map(after) }),
  };
}
