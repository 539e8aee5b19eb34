import type { ObservedTool } from "../messages.ts";

/** A probe's way back to Culprit. */
export interface Link {
  /** The project folder. */
  root: string;
  /** Hands over the notes of one build. Synchronous, so that it works while the process exits. */
  handOver(tool: ObservedTool, notes: unknown): void;
  /** One line for the user, said after the build. */
  remark(text: string): void;
  /** Runs a probe's own code. An error in it is reported afterwards, and never reaches the build. */
  guard: <Value>(work: () => Value) => Value | undefined;
  /** Puts NODE_OPTIONS back, so that the config sees the user's environment and children run without us. */
  leave(): void;
}

/**
 * The half of an observed tool that runs inside the user's processes.
 * Invariant: it only takes notes. It loads no native code, prints nothing, and changes nothing that the tool sees.
 */
export interface Probe {
  /** Called as each Node process of the command starts, npm's too: it must be cheap. */
  start?(link: Link): void;
  /** Called when a CommonJS module has loaded. */
  loaded?(file: string, exports: unknown, link: Link): void;
}
