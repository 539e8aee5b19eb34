// What NODE_OPTIONS requires. It runs on whichever Node the command starts, so it asks little and never throws.
import fs from "node:fs";
import path from "node:path";
import threads from "node:worker_threads";
import type { Briefing } from "../messages.ts";
import { BRIEFING_FILE, inboxIn } from "./flag.ts";
import { linkTo } from "./link.ts";

const KEY = "culprit.inbox";

try {
  // A worker thread inherits the flag, though not always the variable.
  const inbox = inboxIn(process.env.NODE_OPTIONS) ?? (threads.getEnvironmentData(KEY) as string);
  const briefing = JSON.parse(fs.readFileSync(path.join(inbox, BRIEFING_FILE), "utf8")) as Briefing;
  linkTo(briefing).guard(() => {
    threads.setEnvironmentData(KEY, inbox);
    (require(path.join(__dirname, "preload.cjs")) as typeof import("./main.ts")).start(briefing);
  });
} catch {
  // The inbox is gone: this process has outlived the command.
}
