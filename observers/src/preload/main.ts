import Module from "node:module";
import type { Briefing } from "../messages.ts";
import { offerToPlugin } from "../plugin/attacher.ts";
import { linkTo } from "./link.ts";
import { PROBES } from "./probes.ts";

interface Loadable {
  exports: unknown;
  load: (this: Loadable, file: string) => void;
}

/** Called by `entry.ts`, which NODE_OPTIONS names. */
export function start(briefing: Briefing): void {
  const link = linkTo(briefing);
  offerToPlugin(link);
  const prototype = Module.prototype as unknown as Loadable;
  const { load } = prototype;
  prototype.load = function (file) {
    load.call(this, file);
    for (const probe of PROBES) link.guard(() => probe.loaded?.(file, this.exports, link));
  };
  for (const probe of PROBES) link.guard(() => probe.start?.(link));
}
