import type { Probe } from "./probe.ts";

export const PROBES: Probe[] = [
  // One line for each tool.
];
