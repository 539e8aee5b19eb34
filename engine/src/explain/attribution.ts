import type { Pass } from "../build/pass.ts";
import type { App, Dependency, Unit } from "../bundler/crawl.ts";
import { changesBehind, type Step } from "../graph/request.ts";
import type { Change } from "../model/index.ts";

export type Reasons = Map<Step, Change[]>;

const isFirst = (step: Step): boolean => step.rerun?.result === "first";

/**
 * The root changes behind each request that did not hold. One that is new to the graph belongs to the changes that
 * brought it in; with no graph at all, everything belongs to `withoutGraph`.
 */
export function attribute({ steps, app, link }: Pass, withoutGraph: Change): Reasons {
  const reasons: Reasons = new Map();
  const isCold = app !== undefined && isFirst(app.entriesStep);
  const cold = [withoutGraph];
  for (const step of steps.values()) if (step.rerun) reasons.set(step, isCold ? cold : step.rerun.changes);
  if (isCold || !app) return reasons;

  bringInNewcomers(app, reasons);
  if (link?.rerun?.givenDiffered) {
    const work = [...steps.values()].filter(({ kind }) => kind.role === "compile" || kind.role === "resolve");
    const recent = work.flatMap((step) => (step.rerun?.result === "same" ? [] : (reasons.get(step) ?? [])));
    reasons.set(link, [...new Set([...link.rerun.changes, ...recent])]);
  }
  return reasons;
}

function bringInNewcomers({ entriesStep, entries, units }: App, reasons: Reasons): void {
  const queue: Unit[] = [...units.values()].filter(({ transform }) => transform && !isFirst(transform));
  const add = (step: Step | undefined, changes: Change[]): boolean => {
    if (!step || !isFirst(step)) return false;
    const known = reasons.get(step) ?? [];
    const more = changes.filter((change) => !known.includes(change));
    reasons.set(step, [...known, ...more]);
    return more.length > 0;
  };
  const follow = (importer: Step, dependencies: Dependency[]): void => {
    const ofImporter = isFirst(importer) ? (reasons.get(importer) ?? []) : changesBehind(importer);
    for (const { resolve, target, import: each } of dependencies) {
      add(resolve, ofImporter);
      const unit = units.get(target ?? "");
      if (!unit || (unit.jsonKeys.size === 0 && !(unit.transform && isFirst(unit.transform)))) continue;
      // An import that now leads elsewhere is the nearer reason; an importer that is new is the only one.
      const ofResolve = resolve && !isFirst(importer) ? changesBehind(resolve) : [];
      const changes = ofResolve.length > 0 ? ofResolve : ofImporter;
      const names = unit.jsonKeys.size > 0 ? each?.names : undefined;
      for (const name of names ?? []) add(unit.jsonKeys.get(name), changes);
      if (!names && add(unit.transform, changes)) queue.push(unit);
    }
  };
  follow(entriesStep, entries);
  for (const { transform, dependencies } of queue) if (transform) follow(transform, dependencies);
}
