import { spawn } from "node:child_process";
import { CAN_PASS_SIGNALS } from "@culprit/engine/programs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Has each signal reach the command exactly once, and keeps this process alive to record the end. A terminal signals
 * the whole process group, command included; `kill` may signal us alone. Node does not say which it was, so a `cat`
 * stands by in the group: where it lives on, the signal was ours alone. Gives the function that stops it all.
 */
export function passSignals(send: (signal: NodeJS.Signals) => void): () => void {
  let witness = startWitness();
  const pass = (signal: NodeJS.Signals): void => {
    const asked = witness;
    witness = startWitness();
    void asked.wasSpared(signal).then((wasSpared) => wasSpared && send(signal));
  };
  for (const signal of SIGNALS) process.on(signal, pass);
  return () => {
    for (const signal of SIGNALS) process.off(signal, pass);
    witness.dismiss();
  };
}

interface Witness {
  wasSpared(signal: NodeJS.Signals): Promise<boolean>;
  dismiss(): void;
}

function startWitness(): Witness {
  if (!CAN_PASS_SIGNALS) return { wasSpared: () => Promise.resolve(false), dismiss() {} };
  const cat = spawn("cat", { stdio: ["pipe", "ignore", "ignore"] });
  cat.stdin.on("error", () => {});
  const ending = new Promise<NodeJS.Signals | null | "absent">((resolve) => {
    cat.once("exit", (_status, signal) => resolve(signal)).once("error", () => resolve("absent"));
  });
  const dismiss = (): void => void cat.stdin.end();
  return {
    dismiss,
    async wasSpared(signal) {
      dismiss();
      const end = await ending;
      return end === "absent" ? signal !== "SIGINT" : end !== signal;
    },
  };
}
