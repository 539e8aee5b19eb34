import { rspackProbe } from "../rspack/probe.ts";
import { webpackProbe } from "../webpack/probe.ts";
import { parcelProbe } from "../parcel/probe/index.ts";
import { tracingProbe } from "../webpack/trace/index.ts";
import { turboProbe } from "../turbo/probe.ts";
import { viteProbe } from "../vite/probe.ts";
import type { Probe } from "./probe.ts";

export const PROBES: Probe[] = [tracingProbe, webpackProbe, rspackProbe, viteProbe, turboProbe, parcelProbe];
