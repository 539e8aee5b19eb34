import { hashesInName, valueAt } from "@culprit/engine/model";
import { toProjectPath } from "@culprit/engine/system";
import type { Account } from "../observer.ts";
import { type Bundled, withDownloads } from "../record/downloads.ts";
import { adviseOnOutputs } from "./advice/output-fixes.ts";
import type { Build } from "./build.ts";
import { hintsOf } from "./outputs.ts";
import { shortHash } from "./short-hash.ts";
import type { BundlerState } from "./state.ts";

/** Taken for a hash, a word would be found all over the code. */
const WORD = /^(?![a-f]+$)[a-z_-]+$/;
const NODE_TARGET = /"(async-)?node[\d.]*"|"electron/;

/** Adds what a returning visitor downloads again, and how to make that less. */
export function withVisitors(account: Account<BundlerState>, build: Build): Account<BundlerState> {
  const { notes, pathOf } = build;
  const isForNode = NODE_TARGET.test(JSON.stringify(valueAt(notes.options, ["target"]) ?? ""));
  if (isForNode || notes.mode === "development") return account;
  const idsBefore = build.before?.outputIds;
  if (account.status === "failed") return { ...account, state: { ...account.state, outputIds: idsBefore } };

  const files: Bundled["files"] = new Map();
  for (const { file } of notes.outputs) {
    const hints = hintsOf(build, file);
    const hashes = hashesInName(toProjectPath(notes.outputFolder, file), hints);
    files.set(pathOf(file), { hashes: hints.hashes ? hashes : hashes.filter((hash) => !WORD.test(hash)), modules: [] });
  }
  const outputIds: Record<string, string> = {};
  for (const { file, notes: module } of build.modules.values()) {
    for (const output of module.outputs) files.get(pathOf(output))?.modules.push(file);
    if (module.outputIds)
      outputIds[file] = [...new Set([...(outputIds[file]?.split("\n") ?? []), ...module.outputIds])].sort().join("\n");
  }
  const renumbered = new Set(
    Object.keys(outputIds).filter((file) => (idsBefore?.[file] ?? outputIds[file]) !== outputIds[file]),
  );

  const traced = withDownloads(account, build.root, build.previous?.record, { files, hashOf: shortHash, renumbered });
  const { downloads } = traced;
  const advice = downloads ? adviseOnOutputs(build, downloads.files, files) : [];
  return {
    ...traced,
    ...(downloads && advice.length > 0 && { downloads: { ...downloads, advice } }),
    state: { ...account.state, outputIds },
  };
}
