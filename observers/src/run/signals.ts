import { spawn } from "node:child_process";
import { CAN_PASS_SIGNALS } from "@culprit/engine/programs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Has each signal reach the command exactly once, and keeps this process alive to record the end. A terminal signals
 * the whole process group, command included; `kill` may signal us alone. Node does not say which it was, so a `cat`
 * stands by in the group: where it lives on, the signal was ours alone. Gives the function that stops it all.
 */
export function passSignals(send: (signal: NodeJS.Signals) => void): () => void {
  let witness = CAN_PASS_SIGNALS ? startWitness() : undefined;
  // Two signals in quick succession may be told to us in either order, so a witness may have died of the next one.
  const sentToGroup = new Set<NodeJS.Signals>();
  let passing = Promise.resolve();
  const pass = (signal: NodeJS.Signals): void => {
    if (!witness) return;
    const ending = witness.dismiss();
    witness = startWitness();
    passing = passing.then(async () => {
      const end = await ending;
      // With no `cat` to ask, SIGINT is taken for the terminal's.
      if (end === "absent" && signal === "SIGINT") return;
      if (end !== "absent" && end !== null) sentToGroup.add(end);
      if (!sentToGroup.delete(signal)) send(signal);
    });
  };
  for (const signal of SIGNALS) process.on(signal, pass);
  return () => {
    for (const signal of SIGNALS) process.off(signal, pass);
    void witness?.dismiss();
  };
}

/** The signal that a witness died of, or null if it was spared. */
type Ending = NodeJS.Signals | null | "absent";

function startWitness(): { dismiss(): Promise<Ending> } {
  const cat = spawn("cat", { stdio: ["pipe", "ignore", "ignore"] });
  cat.stdin.on("error", () => {});
  const ending = new Promise<Ending>((resolve) => {
    cat.once("exit", (_status, signal) => resolve(signal)).once("error", () => resolve("absent"));
  });
  return {
    dismiss() {
      cat.stdin.end();
      return ending;
    },
  };
}
