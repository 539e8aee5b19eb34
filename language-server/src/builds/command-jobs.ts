// The jobs of a project that has a build of its own.
import path from "node:path";
import { withFirstOnPath } from "@culprit/engine/programs";
import type { ObserveSettings } from "@culprit/observers";
import type { JobEnd, JobNews, Jobs } from "./messages.ts";

type Settings = Pick<ObserveSettings, "root" | "command"> & { signal: AbortSignal };

export async function runCommandJob(name: keyof Jobs, given: Settings, tell: (news: JobNews) => void): Promise<JobEnd> {
  const line = given.command.join(" ");
  const remarks: string[] = [];
  const settings: ObserveSettings & Settings = {
    ...given,
    env: commandEnv(),
    // Some servers stop when their stdin ends, so it is a pipe that stays open.
    stdio: [name === "watch" ? "pipe" : "ignore", "inherit", "inherit"],
    onRemark(text) {
      remarks.push(text);
      console.error(text);
    },
  };
  if (name === "verify") {
    const { verifyCommand } = await import("@culprit/observers/verify");
    const onRound = (round: string): void => tell({ type: "doing", message: `${line}, ${round}` });
    return { outcome: "done", result: await verifyCommand({ ...settings, onRound }) };
  }

  tell({ type: "doing", message: line });
  const { observe } = await import("@culprit/observers");
  const onRecord: ObserveSettings["onRecord"] = (record) => tell({ type: "recorded", record });
  const { status, signal, last } = await observe({ ...settings, ...(name === "watch" && { onRecord }) });
  given.signal.throwIfAborted();
  // A script may fail in a step that we do not observe, and a good record must not hide that.
  if (name === "build" && last && (status === 0 || last.status === "failed")) return { outcome: "done", result: last };
  const ending = signal ? `was ended by ${signal}` : status === 0 ? "has ended" : `failed with status ${status}`;
  return { outcome: "ended", message: [`"${line}" ${ending}.`, ...(last ? [] : remarks.slice(0, 1))].join(" ") };
}

/** With the `node` that this process runs on first on PATH, unless that is the editor itself. */
function commandEnv(): NodeJS.ProcessEnv {
  const { ELECTRON_RUN_AS_NODE: isEditor, ...env } = process.env;
  return isEditor ? env : withFirstOnPath(path.dirname(process.execPath), env);
}
