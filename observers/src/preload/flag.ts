// The flag in NODE_OPTIONS. It names a file that stays, so a process that outlives the command can still start
// others. The run's inbox is spelled in a step of the path that `..` takes back, so no variable is added.
import path from "node:path";

const STEP = /culprit-inbox=([\w-]+)\/\.\.\//;

export const BRIEFING_FILE = "briefing";

export function flagFor(entry: string, inbox: string): string {
  const step = `culprit-inbox=${Buffer.from(inbox).toString("base64url")}`;
  const file = `${path.dirname(entry)}/${step}/../${path.basename(entry)}`;
  return `--require "${file.replace(/["\\]/g, "\\$&")}"`;
}

/** That of the innermost run, whose flag comes first. */
export function inboxIn(nodeOptions = ""): string | undefined {
  const spelled = STEP.exec(nodeOptions)?.[1];
  return spelled && Buffer.from(spelled, "base64").toString();
}
