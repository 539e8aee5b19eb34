import type { Pass } from "../build/pass.ts";
import type { Session } from "../build/session.ts";
import type { Step } from "../graph/request.ts";
import { describeInput } from "../inputs/inputs.ts";
import { type Cause, type Change, type Rerun, subjectId } from "../model/index.ts";
import type { Reasons } from "./attribution.ts";
import { flagAdvice } from "./flags-off.ts";
import { variablesReadBy } from "./known-secrets.ts";
import { mergeChange } from "./merge.ts";
import type { Redactor } from "./redactor.ts";
import { globsBeforeFiles, mostSpecific } from "./specific.ts";
import { unsteadyAdvice } from "./unsteady.ts";
import { importAdvice } from "./whole-import.ts";

/** All that one subject's change made happen. */
interface Account {
  change: Change;
  /** For each module that it had compiled: whether that came out the same. */
  modules: Map<string, boolean>;
  costMs: number;
  /** Parsing a config again is never a cause: only resolving, compiling or linking makes one. */
  redidWork: boolean;
  changedAResult: boolean;
}

export interface Explanation {
  causes: Cause[];
  reruns: Rerun[];
  rebuilt: string[];
}

export function explainCauses(
  session: Session,
  pass: Pass,
  reasons: Reasons,
  shares: Map<Step, number>,
  redactor: Redactor,
): Explanation {
  const accounts = new Map<string, Account>();
  const known = new Map<Change, Account[]>();
  const asGlob = globsBeforeFiles([...reasons.values()].flat());
  const isModule = (file: string): boolean => pass.app?.units.has(file) ?? pass.edited?.has(file) ?? false;
  const accountsOf = (raw: Change): Account[] => {
    let found = known.get(raw);
    if (found) return found;
    found = mostSpecific(asGlob(raw), session.inputs.world, isModule).map((change) => {
      const account = accounts.get(subjectId(change)) ?? {
        change,
        modules: new Map(),
        costMs: 0,
        redidWork: false,
        changedAResult: false,
      };
      account.change = mergeChange(account.change, change);
      accounts.set(subjectId(change), account);
      return account;
    });
    known.set(raw, found);
    return found;
  };

  const rebuilt = new Set<string>();
  const charged = new Map<Step, Account[]>();
  for (const [step, changes] of reasons) {
    const { kind, key, rerun } = step;
    const module = rerun?.worked ? kind.moduleOf?.(key) : undefined;
    if (module !== undefined) rebuilt.add(module);
    const isUnexplained = module !== undefined && changes.length === 0;
    const behind = [...new Set((isUnexplained ? [UNKNOWN] : changes).flatMap(accountsOf))];
    charged.set(step, behind);
    if (kind.role === "settings") continue;
    const isSame = rerun?.result === "same";
    // The link is shared out by how much each cause gave it to do.
    const weightOf = (account: Account): number => (kind.role === "link" ? account.modules.size + 1 : 1);
    const weight = behind.reduce((sum, account) => sum + weightOf(account), 0);
    for (const account of behind) {
      account.costMs += ((shares.get(step) ?? 0) * weightOf(account)) / weight;
      account.redidWork = true;
      account.changedAResult ||= !isSame;
      if (module !== undefined) account.modules.set(module, isSame && (account.modules.get(module) ?? true));
    }
  }

  const ranked = [...accounts]
    .filter(([, account]) => account.redidWork)
    .sort(([oneId, one], [otherId, other]) => other.costMs - one.costMs || (oneId < otherId ? -1 : 1))
    .map(([, account]) => account);
  const indexes = new Map(ranked.map((account, index) => [account, index]));
  const reruns = [...charged].flatMap(([{ node, rerun }, behind]): Rerun[] => {
    if (!rerun) return [];
    const causes = behind.flatMap((account) => indexes.get(account) ?? []);
    return [
      { id: node.id, outcome: rerun.outcome, differed: rerun.differed.map(describeInput), via: rerun.via, causes },
    ];
  });
  const explained = ranked.map((account, index) => {
    const cause = causeOf(account, redactor);
    // Again, since what `revealEnv` let through when it was stored may be a secret now.
    if (cause.kind === "uncacheable" && cause.note) cause.note = redactor.note(cause.note, variablesReadBy(pass.steps));
    const own = (): Rerun[] => reruns.filter(({ causes }) => causes.includes(index));
    const { world } = session.inputs;
    return {
      ...cause,
      ...(flagAdvice(cause, own, pass, world) ??
        importAdvice(cause, pass, world) ??
        unsteadyAdvice(cause, pass, world)),
    };
  });
  return { causes: explained, reruns, rebuilt: [...rebuilt].sort() };
}

/** Would be a bug in the engine, and is said rather than guessed at. */
const UNKNOWN: Change = { kind: "unknown" };

function causeOf({ change, modules, costMs, changedAResult }: Account, redactor: Redactor): Cause {
  const cameOutSame = [...modules.values()].filter(Boolean).length;
  return {
    ...redactor.forRecord(change),
    modules: [...modules.keys()].sort(),
    costMs: Math.floor(costMs * 10) / 10,
    cameOutSame,
    verdict: !changedAResult ? "needless" : cameOutSame > 0 ? "partly-needless" : "needed",
  };
}
