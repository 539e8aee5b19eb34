import { randomBytes } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import type { BuildSettings } from "../settings.ts";
import { ifThere } from "../system/files.ts";
import { digest } from "../system/hash.ts";
import { isRunning } from "../system/processes.ts";

const HEARTBEAT_MS = 2_000;
/** A process id proves nothing of another machine, and may have been given out again on this one. */
const LONGEST_SILENCE_MS = 30_000;
const LONGEST_POLL_MS = 40;
const QUIET_WAIT_MS = 2_000;
const TICKET = /^(?<machine>[0-9a-f]{8})-(?<pid>[1-9]\d*)-[0-9a-f]{12}$/;

export type Waiting = Pick<BuildSettings, "signal" | "onWait">;

export interface Lock {
  /** Whether an earlier holder ended without releasing it. */
  readonly wasAbandoned: boolean;
  release(): void;
}

interface Ticket {
  file: string;
  pid: number;
  isLive: boolean;
  madeAt: number;
}

/**
 * Waits for the lock that `folder` stands for. Each who wants it puts an empty file there, and holds it if nobody
 * else's is there then. No name is used twice, so clearing away a dead holder's file can never take a live one's.
 * Where the disk refuses the file, the caller goes ahead unlocked, and meets the same refusal in its own writes.
 */
export async function acquireLock(folder: string, { signal, onWait }: Waiting = {}): Promise<Lock> {
  const own = path.join(folder, `${thisMachine()}-${process.pid}-${randomBytes(6).toString("hex")}`);
  let tellAt = performance.now() + QUIET_WAIT_MS;
  for (;;) {
    signal?.throwIfAborted();
    if (!create(own)) return { wasAbandoned: false, release() {} };
    const others = ticketsIn(folder).filter(({ file }) => file !== own);
    // The younger ones belong to others who are asking.
    const holder = others.sort((a, b) => a.madeAt - b.madeAt).find(({ isLive }) => isLive);
    if (!holder) {
      for (const { file } of others) remove(file);
      return { wasAbandoned: others.length > 0, release: hold(own) };
    }
    remove(own);
    if (performance.now() > tellAt) {
      tellAt = Infinity;
      onWait?.(holder.pid);
    }
    // At random, or two who met once would meet every time.
    await pause(Math.random() * LONGEST_POLL_MS);
  }
}

function hold(ticket: string): () => void {
  const heartbeat = setInterval(() => fs.utimes(ticket, new Date(), new Date(), () => {}), HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    remove(ticket);
  };
}

function create(ticket: string): boolean {
  try {
    if (!fs.existsSync(path.dirname(ticket))) fs.mkdirSync(path.dirname(ticket), { recursive: true });
    fs.closeSync(fs.openSync(ticket, "w"));
    return true;
  } catch {
    return false;
  }
}

function remove(ticket: string): void {
  try {
    fs.unlinkSync(ticket);
  } catch {
    // Gone already, or on a disk that has become read-only. Its heartbeat has stopped either way.
  }
}

function ticketsIn(folder: string): Ticket[] {
  return (ifThere(() => fs.readdirSync(folder)) ?? []).flatMap((name) => {
    const parts = TICKET.exec(name)?.groups;
    if (!parts) return [];
    const [file, pid] = [path.join(folder, name), Number(parts["pid"])];
    // The process first: one that released its lock and then ended has no ticket left to be taken for abandoned.
    const hasEnded = parts["machine"] === thisMachine() && !isRunning(pid);
    const stats = ifThere(() => fs.statSync(file));
    if (!stats) return [];
    const isLive = !hasEnded && Math.abs(Date.now() - stats.mtimeMs) < LONGEST_SILENCE_MS;
    return [{ file, pid, isLive, madeAt: stats.birthtimeMs }];
  });
}

let machine: string | undefined;

/** Names the processes whose ids mean what ours do. A container may share its host's name and not its ids. */
function thisMachine(): string {
  const namespace = "/proc/self/ns/pid";
  machine ??= digest(`${os.hostname()} ${fs.existsSync(namespace) ? fs.statSync(namespace).ino : ""}`).slice(0, 8);
  return machine;
}
