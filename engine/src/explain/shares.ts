import type { Clock } from "../build/clock.ts";
import type { Pass } from "../build/pass.ts";
import type { Step } from "../graph/request.ts";

/** Requests overlap, so their own times add up to more than the build took. Each gets its share of its phase. */
export function shareOfWallTime({ steps }: Pass, clock: Clock): Map<Step, number> {
  const shares = new Map<Step, number>();
  const share = (roles: string[], wallMs: number): void => {
    const ran = [...steps.values()].filter(({ kind, rerun }) => rerun && roles.includes(kind.role));
    const total = ran.reduce((sum, { rerun }) => sum + (rerun?.ms ?? 0), 0);
    // Where little ran, most of the phase went to checking what held, which is nobody's cost.
    const scale = total > wallMs ? wallMs / total : 1;
    for (const step of ran) shares.set(step, (step.rerun?.ms ?? 0) * scale);
  };
  share(["resolve", "compile"], clock.spentOn("compile"));
  share(["link"], clock.spentOn("link"));
  return shares;
}
