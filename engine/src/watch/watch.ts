import { setTimeout as pause } from "node:timers/promises";
import { buildWith } from "../build/build.ts";
import { Resident } from "../build/resident.ts";
import { projectRoot } from "../build/session.ts";
import type { BuildRecord } from "../model/index.ts";
import { errorMessage } from "../system/files.ts";
import { LONGEST_TIMER_MS } from "../system/limits.ts";
import { toProjectPath } from "../system/paths.ts";
import { Basis } from "./basis.ts";
import { isCheckoutUnderWay } from "./checkout.ts";
import { type Interests, interestsOf } from "./interests.ts";
import type { DevServer } from "./server.ts";
import { Subscriptions } from "./subscriptions.ts";
import { Suspects } from "./suspects.ts";
import type { Watcher, WatchSettings } from "./types.ts";

/** Files must hold still for this long: a save is often a rename and a write, and "save all" is many. */
const QUIET_MS = 30;
/** Enough for one file that has its content already. */
const LONE_QUIET_MS = 2;
/** Files that never hold still are built as they are after this long. */
const LONGEST_WAIT_MS = 2_000;
const RETRY_MS = 2_000;
const POLL_MS = 1_000;

export async function watch(settings: WatchSettings, onRecord: (record: BuildRecord) => void): Promise<Watcher> {
  settings.signal?.throwIfAborted();
  const root = projectRoot(settings);
  const server = settings.serve && (await (await import("./server.ts")).DevServer.start(root, settings.serve.port));
  const loop = new Loop({ ...settings, root, mode: settings.mode ?? "development" }, server, onRecord);
  const ended = loop.run();
  return {
    ...(server && { url: server.url }),
    close() {
      loop.stop();
      return ended;
    },
  };
}

/**
 * Listen, compare, build, and again. Invariant: the comparison comes after the listening has begun, and every build
 * is followed by one, so no edit falls between the two.
 */
class Loop {
  readonly #settings: WatchSettings & { root: string; signal: AbortSignal };
  readonly #server: DevServer | undefined;
  readonly #onRecord: (record: BuildRecord) => void;
  readonly #stopping = new AbortController();
  readonly #resident = new Resident();
  readonly #suspects = new Suspects();
  readonly #subscriptions: Subscriptions;
  #last: { basis: Basis; interests: Interests } | undefined;
  /** Whether all that is known to have happened is that one source was saved. */
  #isLoneSave = false;
  #hasHint = false;
  #wake = (): void => {};
  /** What has been told of trouble that may still last. */
  readonly #reported: { building?: string; listening?: string } = {};

  constructor(
    settings: WatchSettings & { root: string },
    server: DevServer | undefined,
    onRecord: (record: BuildRecord) => void,
  ) {
    const signal = AbortSignal.any([this.#stopping.signal, ...(settings.signal ? [settings.signal] : [])]);
    this.#settings = { ...settings, signal };
    this.#server = server;
    this.#onRecord = onRecord;
    this.#subscriptions = new Subscriptions(settings.root, (file) => {
      if (file !== undefined) this.#suspects.add(toProjectPath(settings.root, file));
      this.#hasHint = true;
      this.#wake();
    });
    signal.addEventListener("abort", () => this.#wake());
  }

  stop(): void {
    this.#stopping.abort();
  }

  async run(): Promise<void> {
    const { signal } = this.#settings;
    while (!signal.aborted) {
      try {
        await this.#untilChanged();
        await this.#build();
        this.#reported.building = undefined;
      } catch (error) {
        if (signal.aborted) break;
        this.#report("building", error);
        // No hint cuts this short: what the failed build wrote may have given one.
        await pause(RETRY_MS, undefined, { signal }).catch(() => {});
      }
    }
    await Promise.all([this.#subscriptions.close(), this.#server?.close()]);
  }

  async #build(): Promise<void> {
    let basis: Basis | undefined;
    const suspects = this.#suspects.take();
    const record = await buildWith(this.#settings, this.#resident, {
      ...(this.#isLoneSave && { suspects }),
      inspect: (session) => (basis = new Basis(session)),
    });
    if (!basis) return;
    basis.noteOutcome(record);
    this.#server?.show(record, basis);
    try {
      if (!this.#settings.signal.aborted) this.#onRecord(record);
    } finally {
      this.#last = { basis, interests: interestsOf(basis, this.#last) };
    }
  }

  async #untilChanged(): Promise<void> {
    this.#hasHint = false;
    if (!this.#last) return;
    const { basis, interests } = this.#last;
    for (;;) {
      this.#settings.signal.throwIfAborted();
      this.#hasHint = false;
      const refusal = await this.#subscriptions.cover(interests);
      if (refusal !== undefined) {
        this.#report(
          "listening",
          `Some folders cannot be watched (${errorMessage(refusal)}), so they are checked every second.`,
        );
      }
      if ((this.#isLoneSave = await this.#hasLoneSave(basis))) return;
      const isSwept = await this.#suspects.sweep(basis, () => this.#hasHint || this.#settings.signal.aborted);
      if (!isSwept && (this.#isLoneSave = await this.#hasLoneSave(basis))) return;
      if (await this.#hasSettledChange(basis)) return;
      if (!isSwept) continue;
      const untilExpiry = Math.max(QUIET_MS, basis.expiresAt - Date.now());
      await this.#untilHint(Math.min(untilExpiry, refusal === undefined ? LONGEST_TIMER_MS : POLL_MS));
    }
  }

  /** The common case, which waits for no sweep and for little quiet. */
  async #hasLoneSave(basis: Basis): Promise<boolean> {
    const { root, signal } = this.#settings;
    const saved = basis.loneSave(this.#suspects.paths);
    if (saved === undefined) return false;
    await pause(LONE_QUIET_MS, undefined, { signal });
    return saved === basis.loneSave(this.#suspects.paths) && !isCheckoutUnderWay(root);
  }

  /** Judged by the files themselves, since the system hands over events in batches, and late. */
  async #hasSettledChange(basis: Basis): Promise<boolean> {
    const { root, signal } = this.#settings;
    const giveUpAt = performance.now() + LONGEST_WAIT_MS;
    for (let before = ""; ; await pause(QUIET_MS, undefined, { signal })) {
      const wasBusy = isCheckoutUnderWay(root);
      const among = before === "" ? this.#suspects.paths : basis.paths.all;
      const now = (await basis.differences({ among })).sort().join("\n");
      if (now === "") return false;
      if ((now === before || performance.now() > giveUpAt) && !wasBusy && !isCheckoutUnderWay(root)) return true;
      before = now;
    }
  }

  async #untilHint(mostMs: number): Promise<void> {
    if (this.#hasHint || this.#settings.signal.aborted) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      timer = setTimeout(resolve, mostMs);
    });
    clearTimeout(timer);
  }

  /** Trouble that lasts is told once. */
  #report(about: "building" | "listening", trouble: unknown): void {
    const error = trouble instanceof Error ? trouble : new Error(String(trouble));
    if (error.message === this.#reported[about]) return;
    this.#reported[about] = error.message;
    if (this.#settings.onError) this.#settings.onError(error);
    else process.emitWarning(error);
  }
}
