import { formatBytes, formatCount, formatMs, formatNumber } from "./format.ts";
import { bytesIn } from "./lists.ts";
import type { BuildRecord } from "./record.ts";

/** Below this, where the time went is of no interest to someone who did not ask. */
const NOTICEABLE_MS = 1000;

/** `main at 9f2c1ab`. Empty outside a checkout. */
export function describePlace({ git }: Pick<BuildRecord, "git">): string {
  return [git?.branch, git?.commit?.slice(0, 7)].filter(Boolean).join(" at ");
}

/** `Build 12 (culprit, production, main at 9f2c1ab), explained against build 11`. */
export function describeOrigin({ id, tool, mode, target, git, previous }: BuildRecord): string {
  const place = describePlace({ git });
  const against = previous === null ? "the first of its kind" : `explained against build ${previous}`;
  return `Build ${id} (${[tool, mode, target, place].filter(Boolean).join(", ")}), ${against}`;
}

/** `Time: link 1.2 s, compile 300 ms`, longest first. */
export function describePhases(record: BuildRecord): string | undefined {
  // Another tool has the same phases in every build, also those with nothing to do.
  const phases = record.phases.filter(({ ms }) => ms > 0 || record.tool === "culprit");
  const longestFirst = phases.toSorted((a, b) => b.ms - a.ms).map(({ name, ms }) => `${name} ${formatMs(ms)}`);
  return phases.length === 0 ? undefined : `Time: ${longestFirst.join(", ")}`;
}

/** The same, only for a build that kept its user waiting. */
export function describeSlowPhases(record: BuildRecord): string | undefined {
  return record.durationMs < NOTICEABLE_MS ? undefined : describePhases(record);
}

/** `Shared cache: 950 modules taken, 40 sent, 10 kept back for variable API_KEY`. */
export function describeSharing({ shared }: BuildRecord): string | undefined {
  if (!shared) return undefined;
  const { taken, sent, withheld } = shared;
  const parts = [`${formatCount(taken.length, "module")} taken`, ...(sent > 0 ? [`${formatNumber(sent)} sent`] : [])];
  if (withheld) {
    const [first, ...others] = withheld.secrets;
    const more = others.length > 0 ? ` and ${formatCount(others.length, "other secret")}` : "";
    parts.push(`${formatNumber(withheld.modules)} kept back for ${first}${more}`);
  }
  return `Shared cache: ${parts.join(", ")}`;
}

/** `Output: 2 of 7 files written (14.2 kB), 1 removed`. Undefined where no file changed. */
export function describeOutputs({ outputs }: BuildRecord): string | undefined {
  const written = outputs.filter(({ change }) => change === "added" || change === "changed");
  const removed = outputs.filter(({ change }) => change === "removed").length;
  const kept = outputs.length - removed;
  const bytes = formatBytes(bytesIn(written));
  const share = written.length === kept ? "" : `${formatNumber(written.length)} of `;
  const parts = [
    ...(written.length > 0 ? [`${share}${formatCount(kept, "file")} written (${bytes})`] : []),
    ...(removed > 0 ? [`${formatNumber(removed)} removed`] : []),
  ];
  return parts.length === 0 ? undefined : `Output: ${parts.join(", ")}`;
}
