import type { BuildRecord } from "@culprit/engine/model";
import { type Command, InvalidArgumentError } from "commander";
import type { Guard } from "./guard.ts";
import { ExitStatus, type Invocation } from "./invocation.ts";

const FINDINGS = ["needless", "stale"] as const;

export function addGuardFlags(command: Command): Command {
  return command
    .option("--fail-on <findings>", `exit with 1 on these, with commas between: ${FINDINGS.join(", ")}`, findings)
    .option("--max-rebuilt <count>", "exit with 1 if more modules are rebuilt", count);
}

function findings(text: string, earlier: Guard["failOn"] = []): Guard["failOn"] {
  const known = text.split(",").map((word) => {
    const finding = FINDINGS.find((each) => each === word.trim());
    if (!finding)
      throw new InvalidArgumentError(`It takes ${FINDINGS.join(", ")} or both, as in --fail-on needless,stale.`);
    return finding;
  });
  return [...earlier, ...known];
}

function count(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It takes a whole number, as in --max-rebuilt 50.");
  return Number(text);
}

export function isGuarding({ failOn, maxRebuilt }: Guard): boolean {
  return failOn !== undefined || maxRebuilt !== undefined;
}

/** Fails a command that has passed, if one of its builds breaks the guard. A failed one keeps its own status. */
export async function enforce(guard: Guard, records: BuildRecord[], invocation: Invocation): Promise<void> {
  if (invocation.status !== ExitStatus.done || !isGuarding(guard)) return;
  const { History } = await import("@culprit/engine/history");
  const { breachesOf } = await import("./guard.ts");
  const { limited } = await import("./terminal/report.ts");
  const history = new History(invocation.root);
  const breaches =
    records.length === 0
      ? ["no build was observed, so none could be checked."]
      : records.flatMap((record) => breachesOf(record, guard, (build) => history.readDetailed(build).graph));
  if (breaches.length === 0) return;
  invocation.terminal.notice((style) =>
    limited(breaches, 10).map((text) => `${style.red("Check failed")}: ${style.plain(text)}`),
  );
  invocation.status = ExitStatus.failed;
}
