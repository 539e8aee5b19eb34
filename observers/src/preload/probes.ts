import { tracingProbe } from "../webpack/trace/index.ts";
import type { Probe } from "./probe.ts";

export const PROBES: Probe[] = [
  tracingProbe,
  // One line for each tool.
];
