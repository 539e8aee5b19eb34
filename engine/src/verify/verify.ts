import fs from "node:fs";
import { posix } from "node:path";
import { buildWith } from "../build/build.ts";
import { runPass } from "../build/pass.ts";
import { Resident } from "../build/resident.ts";
import { Session } from "../build/session.ts";
import { variablesReadBy } from "../explain/known-secrets.ts";
import { Redactor } from "../explain/redactor.ts";
import type { BuildRecord, Verification } from "../model/index.ts";
import type { BuildSettings } from "../settings.ts";
import { Store } from "../store/store.ts";
import { QuestionError } from "../system/question-error.ts";
import { digest } from "../system/hash.ts";
import { toSystemPath } from "../system/paths.ts";
import { Basis } from "../watch/basis.ts";
import { differingOutputs, judge, type Outcome } from "./compare.ts";

const MOST_ATTEMPTS = 3;

export async function verify(settings: BuildSettings): Promise<Verification> {
  if (settings.cache === false) throw new QuestionError("With the cache turned off there is nothing to verify.");
  for (let attempt = 1; ; attempt++) {
    const { record, basis, warm } = await buildWarm(settings);
    const cold = await buildCold(settings);
    // A file in the way of the output says nothing of the cache.
    if (record.status === "failed" && (cold.errors.length > 0 || basis.table.result)) {
      return { status: "failed", record, outputs: [], suspects: [] };
    }
    if (differingOutputs(warm, cold).length === 0) return { status: "ok", record, outputs: [], suspects: [] };
    const again = await buildCold(settings);
    // An edit between the builds would be blamed on the cache.
    if ((await basis.differences({ expiries: false })).length === 0) return { ...judge(warm, cold, again), record };
    if (attempt === MOST_ATTEMPTS) {
      throw new QuestionError("The project kept changing while it was verified. Try again when it is at rest.");
    }
  }
}

async function buildWarm(settings: BuildSettings): Promise<{ record: BuildRecord; basis: Basis; warm: Outcome }> {
  const resident = new Resident();
  const nodes: Outcome["nodes"] = new Map();
  const outputs: Outcome["outputs"] = new Map();
  let basis: Basis | undefined;
  const inspect = (session: Session, { status }: BuildRecord): void => {
    basis = new Basis(session);
    for (const segment of resident.segments.load(basis.table.segments, session.store) ?? []) {
      for (const node of segment.nodes) nodes.set(node.id, node);
    }
    for (const { name, path } of (status === "ok" && basis.table.result?.files) || []) {
      const onDisk = fs.readFileSync(toSystemPath(session.root, posix.join(session.outDir, path)));
      outputs.set(name, `${path} ${digest(onDisk)}`);
    }
  };
  const record = await buildWith(settings, resident, { inspect });
  if (!basis) throw new Error("The build left no table of its inputs.");
  basis.noteOutcome(record);
  return { record, basis, warm: { outputs, nodes, errors: record.errors ?? [] } };
}

/** In memory alone, so there is nothing to clear away afterwards, even after a crash. */
async function buildCold(settings: BuildSettings): Promise<Outcome> {
  const session = new Session({ ...settings, cache: false }, new Store());
  try {
    const { files, steps, errors, config } = await runPass(session, new Map());
    return {
      outputs: new Map(files.map(({ name, path, content }) => [name, `${path} ${content}`])),
      nodes: new Map([...steps].map(([id, { node }]) => [id, node])),
      errors: new Redactor(session, config).diagnostics(errors, variablesReadBy(steps)),
    };
  } finally {
    await session.store.close();
  }
}
