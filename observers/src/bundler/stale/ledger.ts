import type { Cause, Change, Json } from "@culprit/engine/model";
import { digest } from "@culprit/engine/system";
import { idleCause } from "../../causes.ts";
import type { ModuleNotes } from "../notes.ts";
import { type Input, inputId, type Inputs } from "./inputs.ts";
import { HOUSEKEEPING } from "./known-readers.ts";
import type { Use } from "./uses.ts";

interface Held {
  input: Input;
  value?: Json;
}

/** The value that an input had when these modules were last compiled. */
export interface Entry extends Held, Pick<Use, "reader" | "inferred"> {
  /** Hashes of ids, which can hold a secret in a query. */
  modules: string[];
  /** For an option: what the config had read when it made that value. */
  configSaw?: Held[];
}

export interface StaleInput {
  cause: Cause;
  /** For an option: what the config reads that has changed as well. */
  origins: Input[];
}

/**
 * Invariant: an entry keeps its value until its modules are compiled again, so a warning lasts as long as the fault.
 * A reused module of which nothing is known is taken to be up to date.
 */
export function nextLedger(inputs: Inputs, ledger: Entry[], uses: Iterable<Use>, configReads: Input[]): Entry[] {
  const keys = new Map(inputs.notes.modules.map((module) => [module, digest(module.id)]));
  const byKey = new Map([...keys].map(([module, key]) => [key, module]));
  // A module that is not in this build may come back from the cache, as after a syntax error in its importer.
  const compiled = new Set([...keys].flatMap(([{ rebuilt }, key]) => (rebuilt ? [key] : [])));
  const configSaw = configReads.map((input) => ({ input, value: inputs.valueOf(input) }));
  const next: Entry[] = [];
  /** For each reader's input: the modules that have an entry, and the entry with today's value. */
  const accounts = new Map<string, { covered: Set<string>; current?: Entry }>();
  const accountOf = ({ input, reader }: Pick<Use, "input" | "reader">) => {
    const id = `${reader}${inputId(input)}`;
    const account = accounts.get(id) ?? { covered: new Set<string>() };
    accounts.set(id, account);
    return account;
  };

  for (const old of ledger) {
    const entry = {
      ...old,
      input: whereItIsNow(inputs, old, byKey),
      modules: old.modules.filter((key) => !compiled.has(key)),
    };
    if (entry.modules.length === 0) continue;
    next.push(entry);
    const account = accountOf(entry);
    for (const key of entry.modules) account.covered.add(key);
    if (inputs.changesSince(entry.input, entry.value).length === 0) account.current = entry;
  }
  for (const { module, ...use } of uses) {
    const key = keys.get(module) ?? "";
    const account = accountOf(use);
    if (account.covered.has(key)) continue;
    account.covered.add(key);
    if (!account.current) {
      account.current = { ...use, value: inputs.valueOf(use.input), modules: [] };
      if (use.input.kind === "option") account.current.configSaw = configSaw;
      next.push(account.current);
    }
    account.current.modules.push(key);
  }
  return next;
}

/** Rspack reuses a module whose rule has moved, so a loader's options are followed to their new place. */
function whereItIsNow(inputs: Inputs, { input, reader, modules }: Entry, byKey: Map<string, ModuleNotes>): Input {
  if (input.kind !== "option") return input;
  const { loaders = [] } = byKey.get(modules.find((key) => byKey.has(key)) ?? "") ?? {};
  const [path, ...others] = loaders.flatMap(({ file, optionsPath }) =>
    optionsPath && inputs.nameOf(file) === reader ? [optionsPath] : [],
  );
  return path && others.length === 0 ? { kind: "option", path } : input;
}

/** After a build that we did not see, what is read is still known, but not the values that the cache was made from. */
export function rebased(inputs: Inputs, ledger: Entry[]): Entry[] {
  return ledger.map((entry) => ({ ...entry, value: inputs.valueOf(entry.input) }));
}

export function staleInputs(inputs: Inputs, ledger: Entry[]): StaleInput[] {
  const byKey = new Map<string, ModuleNotes>(inputs.notes.modules.map((module) => [digest(module.id), module]));
  const found = new Map<string, StaleInput>();
  for (const { input, value, reader, inferred, modules, configSaw = [] } of ledger) {
    const files = modules.flatMap((key) => byKey.get(key) ?? []).map(({ file }) => inputs.pathOf(file));
    if (files.length === 0) continue;
    for (const change of inputs.changesSince(input, value).filter(affectsResult)) {
      const id = JSON.stringify(change);
      const all = [...new Set([...(found.get(id)?.cause.modules ?? []), ...files])].sort();
      const note =
        reader === undefined
          ? `${inputs.notes.tool} goes by the package's version, not by its files.`
          : `${reader} reads it, and ${inputs.notes.tool} does not check it.`;
      found.set(id, {
        cause: { ...idleCause(change), note, modules: all, ...(inferred && { inferred }) },
        origins: configSaw
          .filter((held) => inputs.changesSince(held.input, held.value).length > 0)
          .map((held) => held.input),
      });
    }
  }
  return [...found.values()].sort((a, b) => b.cause.modules.length - a.cause.modules.length);
}

function affectsResult(change: Change): boolean {
  return change.kind !== "option" || !HOUSEKEEPING.test(change.path.at(-1) ?? "");
}
