import fs from "node:fs";
import path from "node:path";
import type { Briefing, Message } from "../messages.ts";
import type { Link } from "./probe.ts";

// Taken now: a probe that traces the build's reads and writes must not see ours.
const { renameSync, writeFileSync } = fs;
const { env } = process;

export function linkTo({ root, inbox, flag, hadNodeOptions }: Briefing): Link {
  const send = (message: Message): void => {
    // Names sort by time, and a message appears only when it is whole.
    const name = path.join(inbox, `${String(process.hrtime.bigint()).padStart(24, "0")}-${process.pid}`);
    writeFileSync(`${name}.tmp`, JSON.stringify(message), { mode: 0o600 });
    renameSync(`${name}.tmp`, `${name}.json`);
  };
  let hasFailed = false;
  const guard: Link["guard"] = (work) => {
    try {
      return work();
    } catch (error) {
      if (hasFailed) return undefined;
      hasFailed = true;
      try {
        send({ kind: "remark", text: `The observer failed, and the build went on: ${String(error)}` });
      } catch {
        // The inbox is gone: this process has outlived the command.
      }
      return undefined;
    }
  };
  return {
    root,
    guard,
    handOver: (tool, notes) => guard(() => send({ kind: "notes", tool, notes, env, node: process.versions.node })),
    remark: (text) => guard(() => send({ kind: "remark", text })),
    leave() {
      const options = process.env.NODE_OPTIONS;
      if (options === undefined || !options.includes(flag)) return;
      const rest = options.replace(`${flag} `, "").replace(flag, "");
      if (rest === "" && !hadNodeOptions) delete process.env.NODE_OPTIONS;
      else process.env.NODE_OPTIONS = rest;
    },
  };
}
