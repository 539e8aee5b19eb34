import { type Cause, startsWithPath, subjectId } from "@culprit/engine/model";
import { digest } from "@culprit/engine/system";
import type { Account } from "../../observer.ts";
import type { BundlerNotes } from "../notes.ts";
import { checkInputs } from "../stale/index.ts";
import { type Input, Inputs } from "../stale/inputs.ts";
import type { Entry } from "../stale/ledger.ts";
import { compareContent, keepRulesInPlace, moveCacheOut, turnCacheOn } from "./cache-fixes.ts";
import { type Advice, ConfigText } from "./config-text.ts";
import { adviseOnManifest } from "./manifest.ts";
import { adviseOnStale } from "./stale-fixes.ts";

interface AdviceState {
  ledger: Entry[];
  /** For each module's file and loaders, a hash of its id. */
  ids: Record<string, string>;
}

/** Adds to an explained build what the tool does not know: unchecked reads, stale inputs, and how to mend things. */
export function withAdvice<State extends object>(
  account: Account<State>,
  notes: BundlerNotes,
  root: string,
  last: object | undefined,
): Account<State> {
  const before = (last as { advice?: AdviceState } | undefined)?.advice;
  const inputs = new Inputs(root, notes);
  const config = new ConfigText(inputs);
  const { writer } = notes.cache;
  const isOthers = !!writer && (writer.mode !== notes.mode || writer.compiler !== notes.compiler);
  const isUnobserved = account.causes.some((cause) => cause.kind === "cache" && cause.name === "unobserved");
  const found = checkInputs(inputs, before?.ledger ?? [], !isUnobserved && !isOthers);
  const advice: AdviceState = {
    ledger: found.ledger,
    ids: Object.fromEntries(notes.modules.map((module) => [kindOf(module), digest(module.id)])),
  };

  const situation: Situation = {
    inputs,
    config,
    ...found,
    renamed: new Set(
      notes.modules
        .filter((module) => module.rebuilt && (before?.ids[kindOf(module)] ?? digest(module.id)) !== digest(module.id))
        .map(({ file }) => inputs.pathOf(file)),
    ),
  };
  const said = new Set<string | undefined>();
  /** Several keys of one file, or options of one target, have one remedy. */
  const once = (given: Advice): Advice => (given.note || said.size < said.add(given.fix).size ? given : {});
  return {
    ...account,
    causes: account.causes.map((cause) => ({ ...cause, ...once(adviseOn(cause, situation)) })),
    stale: found.stale.map((stale) => ({ ...stale.cause, ...adviseOnStale(stale, inputs, config) })),
    // What a loader reads is not unread, though it rebuilt nothing.
    ignored: account.ignored.filter(
      (change) => !found.stale.some(({ cause }) => subjectId(cause) === subjectId(change)),
    ),
    graph: { ...account.graph, requests: [...account.graph.requests, ...found.requests] },
    snapshot: {
      ...account.snapshot,
      files: { ...found.snapshot.files, ...account.snapshot.files },
      env: { ...found.snapshot.env, ...account.snapshot.env },
    },
    state: { ...account.state, advice },
  };
}

function kindOf({ file, loaders }: BundlerNotes["modules"][number]): string {
  return digest([file, ...loaders.map((loader) => loader.file)].join());
}

interface Situation {
  inputs: Inputs;
  config: ConfigText;
  ledger: Entry[];
  configReads: Input[];
  /** Files whose modules have the same loaders as before, and another id. */
  renamed: Set<string>;
}

function adviseOn(cause: Cause, { inputs, config, ledger, configReads, renamed }: Situation): Advice {
  const { type, dropped, earlierBuilds } = inputs.notes.cache;
  const isPersistent = type === "filesystem";
  if (cause.kind === "cache" && !isPersistent) return earlierBuilds === 0 ? turnCacheOn(ledger, inputs, config) : {};
  if (cause.modules.length === 0) return {};
  if (cause.kind === "cache" && cause.name === "cleared") return moveCacheOut(inputs, config);
  // Two targets in one cache: that is found, and its fix given, with the causes.
  if (cause.fix !== undefined) return { at: config.at("cache", "name") };
  if (cause.verdict === "needed") return {};
  if (cause.byTimestamp) return compareContent(inputs, config);
  if (dropped)
    return dropped.reason === "build-dependencies" ? adviseOnManifest(cause, configReads, inputs, config) : {};
  const isOfRules =
    cause.kind === "env" || (cause.kind === "option" && startsWithPath(cause.path, ["module", "rules"]));
  return isOfRules && cause.modules.every((file) => renamed.has(file)) ? keepRulesInPlace(inputs, config) : {};
}
