import { formatNumber } from "../format.ts";
import type { GraphModule } from "../graph.ts";
import type { TreeNode } from "./module-tree.ts";
import type { Scene } from "./scene.ts";

/** `needless` was redone to the same result; `cached` was not redone, or for an output, did not change. */
export type WorkState = "rebuilt" | "needless" | "cached";

interface Work {
  rebuilt: GraphModule[];
  state: WorkState;
  /** Says so where an observed tool reused some of them, though an input changed. */
  stale: string | undefined;
}

/** What a build did with the modules that a node or a cell stands for. */
export function workOn(scene: Scene, { kind }: TreeNode, modules: readonly GraphModule[]): Work {
  const rebuilt = modules.filter(({ path }) => scene.rebuilt.has(path));
  const isSame = rebuilt.every(({ path }) => scene.cameOutSame.has(path));
  const stale = modules.filter(({ path }) => scene.stale.has(path)).length;
  return {
    rebuilt,
    state: rebuilt.length === 0 ? "cached" : isSame ? "needless" : "rebuilt",
    stale: stale === 0 ? undefined : `${kind === "module" ? "" : `${formatNumber(stale)} `}may be stale`,
  };
}

/** A failed build may never have come to a module, so there all that is known is that it was not rebuilt. */
export function wordsFor({ record }: Scene): { redone: string; kept: string } {
  return {
    redone: record.previous === null ? "built" : "rebuilt",
    kept: record.status === "ok" ? "cached" : "not rebuilt",
  };
}

export function groupStatus(scene: Scene, rebuilt: number, total: number): string {
  const { redone, kept } = wordsFor(scene);
  if (total === 0) return "drawn apart";
  if (rebuilt === 0) return `${formatNumber(total)} ${kept}`;
  return `${rebuilt === total ? "" : `${formatNumber(rebuilt)} of `}${formatNumber(total)} ${redone}`;
}
