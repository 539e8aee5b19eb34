import { posix } from "node:path";
import { type Pass, runPass } from "../build/pass.ts";
import { loadGraph } from "../build/rebuild.ts";
import type { Session } from "../build/session.ts";
import { attribute } from "../explain/attribution.ts";
import { explainCauses } from "../explain/causes.ts";
import { ignoredChanges } from "../explain/ignored.ts";
import { variablesReadBy } from "../explain/known-secrets.ts";
import { Redactor } from "../explain/redactor.ts";
import { wasReadIn } from "../explain/was-read.ts";
import type { Forecast } from "../model/index.ts";
import { sumOf } from "../model/lists.ts";
import { LostBlob } from "../store/store.ts";

/** Checks the graph as a build would, and resolves for real, but compiles, links and saves nothing. */
export async function forecastIn(session: Session): Promise<Forecast> {
  const { table } = session;
  const { loaded, before, withoutGraph } = loadGraph(session);
  const pass = await runPass(session, before, { predict: true });
  if (!session.checkBlobs) missWhatABuildWould(session, pass);
  const redactor = new Redactor(session, pass.config);
  // What a request took last time is the best guess at what it will take.
  const lastTimes = new Map(
    [...pass.steps.values()].map((step) => [step, step.rerun?.worked ? (step.node.ms ?? 0) : 0]),
  );
  const { causes, rebuilt } = explainCauses(session, pass, attribute(pass, withoutGraph), lastTimes, redactor);
  const reached = [...(pass.app?.units.values() ?? [])].map(({ file }) => file);
  const isKnown = loaded && table && pass.app;
  const errors = pass.app ? (pass.app.entriesStep.node.errors ?? []) : pass.errors;
  return {
    modules: { total: new Set([...reached, ...rebuilt]).size, rebuilt },
    estimatedMs: Math.round(sumOf(causes, (cause) => cause.costMs)),
    causes: causes.map(({ cameOutSame: _cameOutSame, verdict: _verdict, ...cause }) => cause),
    ignored: isKnown ? ignoredChanges(session, table.configFiles, causes, redactor, wasReadIn(pass)) : [],
    mayFindMore: rebuilt.length > 0,
    ...(errors.length > 0 && { errors: redactor.diagnostics(errors, variablesReadBy(pass.steps)) }),
  };
}

/** A build learns of evicted results when it links or restores an output, and starts again. So must its forecast. */
function missWhatABuildWould({ store, inputs, outDir }: Session, { steps, link, files }: Pass): void {
  const isOnDisk = (path: string, content: string): boolean =>
    inputs.world.disk.hash(posix.join(outDir, path)) === content;
  const isLost = (hash: string): boolean => !store.hasBlob(hash);
  const lost = link?.rerun
    ? [...steps.values()].flatMap(({ node }) => node.blobs ?? []).find(isLost)
    : files.find(({ path, content }) => isLost(content) && !isOnDisk(path, content))?.content;
  if (lost !== undefined) throw new LostBlob(lost);
}
