import { rspackProbe } from "../rspack/probe.ts";
import { webpackProbe } from "../webpack/probe.ts";
import { tracingProbe } from "../webpack/trace/index.ts";
import type { Probe } from "./probe.ts";

export const PROBES: Probe[] = [
  tracingProbe,
  webpackProbe,
  rspackProbe,
  // One line for each tool.
];
