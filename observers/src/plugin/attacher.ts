import type { Link } from "../preload/probe.ts";
import { attach as attachRspack } from "../rspack/attach.ts";
import type { Compiler as RspackCompiler } from "../rspack/types.ts";
import { attach as attachWebpack } from "../webpack/attach.ts";
import type { Compiler } from "../webpack/types.ts";

const OF_RUN = Symbol.for("culprit.attach");

type Attacher = (compiler: object) => void;

/** Each attaches once to a compiler, whoever asks first. */
export function attachEither(compiler: object, link: Link): void {
  link.guard(() => {
    link.leave();
    if (!("rspack" in compiler)) return attachWebpack(compiler as Compiler, link);
    const rspack = compiler as RspackCompiler;
    rspack.hooks.afterEnvironment.tap("Culprit", () => link.guard(() => attachRspack(rspack, link)));
  });
}

/** Under `culprit run` the plugin only hands its compiler to the preload, which may be another install's. */
export function offerToPlugin(link: Link): void {
  const value: Attacher = (compiler) => attachEither(compiler, link);
  Object.defineProperty(globalThis, OF_RUN, { value, configurable: true });
}

export function attacherOfRun(): Attacher | undefined {
  return Reflect.get(globalThis, OF_RUN) as Attacher | undefined;
}
