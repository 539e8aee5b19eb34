// Preloaded into a build: sends INTERRUPT_WITH to the build's process group just before its INTERRUPT_AT-th step on disk.
// Without those, it prints how many steps there were.
import fs from "node:fs";
import { isMainThread } from "node:worker_threads";

const STEPS = ["writeFileSync", "writeSync", "renameSync", "linkSync", "unlinkSync", "utimesSync", "statfsSync"];
const { INTERRUPT_WITH: signal, INTERRUPT_AT: at } = process.env;
let steps = 0;

if (isMainThread) {
  for (const name of STEPS) {
    const original = fs[name];
    fs[name] = (...args) => {
      if (++steps === Number(at)) process.kill(-process.pid, signal);
      return original(...args);
    };
  }
  if (!signal) process.on("exit", () => console.error(steps));
}
