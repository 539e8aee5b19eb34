// What left the tool with nothing, or less than it had, to reuse.
import { distinctBy } from "@culprit/engine/lists";
import { type Change, describeSubject, formatFew, subjectId } from "@culprit/engine/model";
import { isInstalled } from "@culprit/engine/system";
import { BASELINE } from "../../causes.ts";
import type { Build } from "../build.ts";
import { explainPath } from "./modules.ts";
import { changedOptions, changedVariables, originsAt } from "./options.ts";
import { withInstallFolded } from "./packages.ts";

const MOST_NAMED = 4;
const SCRIPT = /\.[cm]?[jt]s$/;

const UNOBSERVED =
  "A build that Culprit did not observe has written the cache since the last record, or the note of who wrote it is lost, so no old values, verdicts or stale warnings are given.";

/** Says why there is no earlier build to compare with, if there is none. */
export function gapInRecord({ previous, before, notes }: Build): Change | undefined {
  if (!previous)
    return { kind: "cache", name: notes.cache.type === "filesystem" ? "empty" : "disabled", note: BASELINE };
  return before ? undefined : { kind: "cache", name: "unobserved", note: UNOBSERVED };
}

/** Set where another compiler wrote this one's cache last. */
export function overwriting({ notes }: Build): Change | undefined {
  const { writer } = notes.cache;
  if (!writer || (writer.mode === notes.mode && writer.compiler === notes.compiler)) return undefined;
  const other = `${writer.compiler ?? "another compiler"} (${writer.mode})`;
  return { kind: "cache", name: "evicted", note: `This cache is shared with ${other}, which wrote it last.` };
}

/** Why a build was cold. The first of a dropped cache's triggers stands for the event. */
export function coldStart(build: Build): { event: Change; triggers: Change[] } | undefined {
  const { notes, previous, now } = build;
  const { type, dropped } = notes.cache;
  const only = (event: Change) => ({ event, triggers: [] });
  if (!build.isCold) return undefined;
  if (!previous) return only(gapInRecord(build) ?? { kind: "unknown" });
  if (type !== "filesystem" || !dropped) {
    const note =
      type === "memory"
        ? "The cache is in memory only, so each start compiles everything."
        : "There is no cache, so each build compiles everything.";
    return only({ kind: "cache", name: "disabled", note: notes.cache.whyUnused ?? note });
  }
  if (dropped.reason === "missing") return only(absence(build));
  if (dropped.reason === "unreadable") return only({ kind: "cache", name: "corrupt" });
  if (previous.state.place !== now.place)
    return only({ kind: "cache", name: "moved", note: `The cache of ${notes.tool} holds absolute paths.` });
  const overwritten = overwriting(build);
  if (overwritten && dropped.reason === "version") return only(overwritten);

  const triggers = dropped.reason === "version" ? versionTriggers(build) : dependencyTriggers(build);
  const [first = { kind: "unknown" }, ...others] = triggers;
  const also = others.length > 0 ? `; so did ${formatFew(others.map(describeSubject), MOST_NAMED)}` : "";
  const note = [`This made ${notes.tool} drop its whole cache${also}.`, first.note].filter(Boolean).join(" ");
  return { event: { ...first, note }, triggers };
}

function absence({ previous, now, notes, pathOf }: Build): Change {
  const place = pathOf(notes.cache.location ?? "");
  if (!previous?.state.hadCache) {
    const why = previous?.state.leftOpen
      ? " The last build ended without compiler.close(), so webpack wrote none."
      : "";
    return { kind: "cache", name: "empty", note: `There was no cache in ${place}.${why}` };
  }
  const wasReinstalled = isInstalled(place) && previous.state.installedAt !== now.installedAt;
  const note = wasReinstalled
    ? `node_modules was installed again, as by npm ci, and the cache in ${place} was deleted with it.`
    : `The cache in ${place} was deleted.`;
  return { kind: "cache", name: "cleared", note };
}

function versionTriggers(build: Build): Change[] {
  const found = originsAt(build, ["cache", "version"]);
  return found.length > 0 ? found : [{ kind: "option", path: ["cache", "version"], change: "changed" }];
}

function dependencyTriggers(build: Build): Change[] {
  const differences = build.notes.cache.dropped?.triggers ?? [];
  const loaders = new Set([...build.modules.values()].flatMap((module) => module.loaders.map(({ file }) => file)));
  const changes = withInstallFolded(
    build,
    differences.flatMap((difference) => explainPath(build, difference)),
  ).map((change): Change =>
    change.kind === "file" && loaders.has(change.file) ? { ...change, kind: "tool", name: change.file } : change,
  );
  const origins = changedOptions(build).flatMap((traced) => traced.origins);
  const described = new Map(origins.map((origin) => [subjectId(origin), origin]));
  const scripts = changes.filter((change) => change.kind === "file" && SCRIPT.test(change.file) && !change.byTimestamp);
  const options = scripts.length === 0 ? [] : origins.filter(({ kind }) => kind === "option");
  // An option stands for the config's edit only if nothing else can have set it.
  const [script] = scripts;
  const isSole =
    script?.kind === "file" && scripts.length === 1 && options.length > 0 && changedVariables(build).length === 0;
  const all = isSole
    ? [...options.map((option) => ({ ...option, file: script.file })), ...changes.filter((change) => change !== script)]
    : changes.map((change) => described.get(subjectId(change)) ?? change);
  const unique = distinctBy(all, subjectId);
  return unique.sort((a, b) => rank(a) - rank(b) || (subjectId(a) < subjectId(b) ? -1 : 1));
}

const rank = ({ kind }: Change): number => ["tool", "package", "option", "key", "file"].indexOf(kind);
