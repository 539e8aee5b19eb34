import type { BuildSettings, Progress } from "@culprit/engine";
import type { BuildRecord, Verification } from "@culprit/engine/model";

export type ChildSettings = Pick<BuildSettings, "mode" | "outDir" | "cacheDir"> & { root: string };

/** What a child can be asked to do: what each job takes besides the settings, and what it gives. */
export interface Jobs {
  build: { input: null; result: BuildRecord };
  /** Ends only by being cancelled. */
  watch: { input: null; result: never };
  verify: { input: null; result: Verification };
  clean: { input: null; result: null };
  invalidate: { input: { tag: string }; result: { known: boolean } };
}

export interface Job<Name extends keyof Jobs = keyof Jobs> {
  name: Name;
  input: Jobs[Name]["input"];
  settings: ChildSettings;
  /** The project's own build, to run in place of the engine. */
  command?: string[];
}

export type ToChild = { type: "start"; job: Job } | { type: "cancel" };

export type JobEnd<Name extends keyof Jobs = keyof Jobs> =
  | { outcome: "done"; result: Jobs[Name]["result"] }
  | { outcome: "cancelled" }
  | { outcome: "crashed" | "ended"; message: string };

/** What a child tells while it works. */
export type JobNews =
  | { type: "doing"; message: string }
  | { type: "progress"; progress: Progress }
  | { type: "recorded"; record: BuildRecord };

export type FromChild = JobNews | { type: "end"; end: JobEnd };
