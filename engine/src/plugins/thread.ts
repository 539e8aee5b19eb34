import { MessageChannel, Worker } from "node:worker_threads";
import { allVariables } from "../inputs/env-names.ts";
import type { World } from "../inputs/world.ts";
import type { Json } from "../model/index.ts";
import { BuildError } from "../system/diagnostics.ts";
import { LONGEST_TIMER_MS } from "../system/limits.ts";
import { errorMessage } from "../system/files.ts";
import { distFile } from "../system/installation.ts";
import type { Answer, Call, Job, Order, Outcome, Report, Results, Traced, WorkerSetup } from "./protocol.ts";

export const DEFAULT_TIMEOUT_MS = 120_000;

export interface Run<Type extends Job["type"]> {
  job: Job & { type: Type };
  world: World;
  timeoutMs: number;
  answer?: (call: Call) => Json | undefined;
}

export interface Done<Value> {
  outcome: Outcome<Value>;
  traced: Traced[];
  hasTimedOut?: true;
}

/** A worker thread, from outside. It keeps the process alive only while it has a job. */
export class Thread {
  /** It has ended, or must not serve again. */
  isSpoilt = false;
  readonly #worker: Worker;
  readonly #answers = new MessageChannel();
  readonly #doorbell = new Int32Array(new SharedArrayBuffer(4));
  #world: WeakRef<World> | undefined;
  #onReport: ((report: Report) => void) | undefined;

  constructor(world: World) {
    const answers = this.#answers.port2;
    this.#worker = new Worker(distFile("worker.js"), {
      workerData: { root: world.disk.root, answers, doorbell: this.#doorbell } satisfies WorkerSetup,
      transferList: [answers],
      // A preload meant for this process must not run again beside the user's code.
      env: {},
      execArgv: [],
      stdout: true,
    });
    const died = (message: string): void => {
      this.isSpoilt = true;
      this.#onReport?.({ outcome: { fault: { message } }, traced: [], isSpoilt: true });
    };
    this.#worker.on("message", (report: Report) => this.#onReport?.(report));
    this.#worker.on("error", (error) => died(errorMessage(error)));
    this.#worker.on("exit", (status) => died(`it exited with status ${status}.`));
    this.#worker.unref();
  }

  /** Rejects only if the build is cancelled, or must start again. */
  run<Type extends Job["type"]>({ job, world, timeoutMs, answer }: Run<Type>): Promise<Done<Results[Type]>> {
    const { signal } = world;
    return new Promise((resolve, reject) => {
      const end = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", cancel);
        this.#onReport = undefined;
      };
      const abandon = (error: unknown): void => (end(), this.stop(), reject(error as Error));
      const cancel = (): void => abandon(signal?.reason);
      // This timer is what keeps the process alive meanwhile.
      const timer = setTimeout(
        () => {
          const message = `it did not finish within ${timeoutMs} ms. If it needs longer, raise the option "pluginTimeout".`;
          end();
          this.stop();
          resolve({ outcome: { fault: { message } }, traced: [], hasTimedOut: true });
        },
        Math.min(timeoutMs, LONGEST_TIMER_MS),
      );
      if (signal?.aborted) return cancel();
      signal?.addEventListener("abort", cancel);

      this.#onReport = (report) => {
        if ("outcome" in report) {
          end();
          this.isSpoilt ||= report.isSpoilt;
          return resolve(report as Done<Results[Type]>);
        }
        try {
          const value = answer?.(report.call);
          if (!report.isAnswered) this.#reply({ value });
        } catch (error) {
          if (!(error instanceof BuildError) || report.isAnswered) return abandon(error);
          this.#reply({ fault: { message: error.message, diagnostics: error.diagnostics } });
        }
      };
      const env = this.#world?.deref() === world ? undefined : allVariables(world);
      this.#world = new WeakRef(world);
      this.#worker.postMessage({ job, env } satisfies Order);
    });
  }

  stop(): void {
    this.isSpoilt = true;
    this.#answers.port1.close();
    void this.#worker.terminate();
  }

  #reply(answer: Answer): void {
    this.#answers.port1.postMessage(answer);
    Atomics.store(this.#doorbell, 0, 1);
    Atomics.notify(this.#doorbell, 0);
  }
}
