import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { distFile } from "@culprit/engine/system";
import type { Briefing, Message } from "../messages.ts";

/** A private folder that holds the preload's stub, and takes its messages. Each is deleted as it is read. */
export class Inbox {
  readonly #folder = fs.mkdtempSync(path.join(os.tmpdir(), "culprit-run-"));
  readonly #watcher: fs.FSWatcher;
  /** The command's environment. */
  readonly env: NodeJS.ProcessEnv;

  constructor(root: string, env: NodeJS.ProcessEnv, onMail: () => void) {
    const stub = path.join(this.#folder, "preload.cjs");
    const flag = `--require "${stub.replace(/["\\]/g, "\\$&")}"`;
    const briefing: Briefing = { root, inbox: this.#folder, flag, hadNodeOptions: env.NODE_OPTIONS !== undefined };
    fs.writeFileSync(stub, `require(${JSON.stringify(distFile("preload.cjs"))}).start(${JSON.stringify(briefing)});\n`);
    this.env = { ...env, NODE_OPTIONS: env.NODE_OPTIONS ? `${flag} ${env.NODE_OPTIONS}` : flag };
    this.#watcher = fs.watch(this.#folder, onMail);
  }

  /** Oldest first. */
  *take(): Generator<Message> {
    for (const name of fs.readdirSync(this.#folder).sort()) {
      if (!name.endsWith(".json")) continue;
      const file = path.join(this.#folder, name);
      const text = fs.readFileSync(file, "utf8");
      fs.rmSync(file);
      yield JSON.parse(text) as Message;
    }
  }

  close(): void {
    this.#watcher.close();
    fs.rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
