import fs from "node:fs";
import { lastPassed, modulesOfBuild, originsOf, traceDownloads } from "@culprit/engine/downloads";
import { History } from "@culprit/engine/history";
import type { DetailedRecord, Output } from "@culprit/engine/model";
import { toSystemPath } from "@culprit/engine/system";
import type { Account } from "../observer.ts";

export interface Bundled {
  /** By each output's `file`: the hashes in its name, and the paths of its modules. */
  files: Map<string, { hashes: string[]; modules: string[] }>;
  /** How the probe hashed the outputs. */
  hashOf: (content: Buffer) => string;
  renumbered?: Set<string>;
}

/** Adds what a returning visitor downloads again. Nobody visits a development build. */
export function withDownloads<State>(
  account: Account<State>,
  root: string,
  previous: DetailedRecord | undefined,
  { files, hashOf, renumbered }: Bundled,
): Account<State> {
  if (account.status === "failed" || account.mode === "development") return account;
  const history = new History(root);
  const before = previous?.status === "failed" ? lastPassed(history, account) : previous;
  const origins = (): ReturnType<typeof originsOf> => {
    const compiled = new Map(account.graph.requests.map(({ id, module }) => [id, module]));
    return originsOf({
      causes: account.causes,
      reruns: account.reruns,
      modules: account.graph.modules,
      isDirect: before === previous,
      recordsEveryRead: false,
      renumbered,
      moduleOf: (id) => compiled.get(id),
      modulesBefore: () =>
        before === previous ? (previous?.graph.modules ?? []) : modulesOfBuild(history, before?.id ?? 0),
      heldBy: ({ file }) => files.get(file)?.modules ?? [],
    });
  };
  const contentOf = ({ file, hash }: Output): Buffer | undefined => {
    try {
      const content = fs.readFileSync(toSystemPath(root, file));
      // A later step of the command may have rewritten it.
      return hashOf(content) === hash ? content : undefined;
    } catch {
      return undefined;
    }
  };
  let originOf: ReturnType<typeof originsOf> | undefined;
  return {
    ...account,
    ...traceDownloads(account.outputs, before, {
      hashesOf: ({ file }) => files.get(file)?.hashes ?? [],
      contentOf,
      originOf: (output) => (originOf ??= origins())(output),
    }),
  };
}
