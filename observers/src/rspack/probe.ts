import { withSlashes } from "@culprit/engine/paths";
import type { Link, Probe } from "../preload/probe.ts";
import { attach, isSupported } from "./attach.ts";
import { isCommandLine, watchStart } from "./command-line.ts";
import { whenRspackHasLoaded } from "./find.ts";
import type { Rspack } from "./types.ts";

const BINDING = /\/@rspack\/binding\/binding\.js$/;

export const rspackProbe: Probe = {
  loaded(file, _exports, link) {
    if (BINDING.test(withSlashes(file)))
      whenRspackHasLoaded((rspack) => link.guard(() => adopt(rspack as Rspack, link)));
  },
};

function adopt(rspack: Rspack, link: Link): void {
  const { RspackOptionsApply } = rspack;
  if (!isSupported(rspack, link) || !RspackOptionsApply) return;
  const started = isCommandLine() ? watchStart(link) : undefined;
  if (started) link.leave();
  // It runs after the defaults are set and before the cache is opened. We are in no option, so the cache holds.
  const { prototype } = RspackOptionsApply;
  const apply = prototype.process;
  prototype.process = function (options, compiler) {
    link.leave();
    started?.();
    link.guard(() => attach(compiler, link));
    return apply.call(this, options, compiler);
  };
}
