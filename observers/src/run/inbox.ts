import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { distFile } from "@culprit/engine/system";
import type { Briefing, Message } from "../messages.ts";
import { BRIEFING_FILE, flagFor } from "../preload/flag.ts";

const POLL_MS = 500;

/** A private folder that holds the preload's briefing, and takes its messages. Each is deleted as it is read. */
export class Inbox {
  readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), "culprit-run-"));
  readonly #watcher: { close(): void };
  /** The command's environment. */
  readonly env: NodeJS.ProcessEnv;

  constructor(root: string, env: NodeJS.ProcessEnv, onMail: () => void) {
    const flag = flagFor(distFile("observe.cjs"), this.folder);
    const briefing: Briefing = { root, inbox: this.folder, flag, hadNodeOptions: env.NODE_OPTIONS !== undefined };
    fs.writeFileSync(path.join(this.folder, BRIEFING_FILE), JSON.stringify(briefing));
    this.env = { ...env, NODE_OPTIONS: env.NODE_OPTIONS ? `${flag} ${env.NODE_OPTIONS}` : flag };
    try {
      this.#watcher = fs.watch(this.folder, onMail).on("error", () => {});
    } catch {
      // The system has no watches left, which is no reason to refuse a build.
      const timer = setInterval(onMail, POLL_MS);
      this.#watcher = { close: () => clearInterval(timer) };
    }
  }

  /** Oldest first. */
  *take(): Generator<Message> {
    for (const name of fs.readdirSync(this.folder).sort()) {
      if (!name.endsWith(".json")) continue;
      const file = path.join(this.folder, name);
      const text = fs.readFileSync(file, "utf8");
      fs.rmSync(file);
      yield JSON.parse(text) as Message;
    }
  }

  close(): void {
    this.#watcher.close();
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
