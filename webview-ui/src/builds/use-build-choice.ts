import type { BuildItem } from "@culprit/engine/model";
import { useLayoutEffect } from "preact/hooks";
import type { Host } from "../host.ts";
import { useAnswer } from "../use-answer.ts";
import { useKept } from "../use-kept.ts";

interface Picked {
  /** Undefined follows the newest build. */
  pinned?: number;
  /** The build that the pinned one is compared with. */
  against?: number;
}

export interface BuildChoice extends Picked {
  /** Oldest first. */
  all: BuildItem[];
  waiting: boolean;
  /** The name of a build from elsewhere, and whether the shown one is being compared with it. */
  other?: { name: string; isCompared: boolean };
  compareWithOther: (isCompared: boolean) => void;
  show: (build: number | undefined) => void;
  compare: (build: number, against: number) => void;
}

export function useBuildChoice(host: Host, revision: number): BuildChoice {
  const [picked, setPicked] = useKept<Picked>(host, "builds", {});
  const [isOtherCompared, compareWithOther] = useKept(host, "other", true);
  const { answer, waiting } = useAnswer(host, { view: "builds" }, revision);
  const all = answer?.builds ?? [];
  const { pinned, against } = picked;

  // To pick the newest build is to follow; so is to have picked one that has left the history.
  useLayoutEffect(() => {
    if (waiting || !answer || pinned === undefined) return;
    const isGone = (build: number | undefined) => build !== undefined && !all.some(({ id }) => id === build);
    if (isGone(pinned) || (against === undefined && pinned === all.at(-1)?.id)) setPicked({});
    else if (isGone(against)) setPicked({ pinned });
  }, [answer, waiting, pinned, against]);

  return {
    ...picked,
    all,
    waiting,
    ...(answer?.other !== undefined && {
      other: { name: answer.other, isCompared: isOtherCompared && against === undefined },
    }),
    compareWithOther,
    show: (build) => setPicked({ pinned: build }),
    compare: (build, other) => setPicked({ pinned: build, ...(other !== build && { against: other }) }),
  };
}
