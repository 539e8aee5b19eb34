import { withSlashes } from "@culprit/engine/paths";
import type { Probe } from "../preload/probe.ts";
import { attach } from "./attach.ts";
import { type CommandLine, watchCommandLine } from "./command-line.ts";
import type { Compiler } from "./types.ts";

const OPTIONS_APPLY = /\/lib\/(config\/)?WebpackOptionsApply\.js$/;
const COMMAND_LINE = /\/webpack-cli\/lib\/webpack-cli\.js$/;

interface OptionsApply {
  process: (this: OptionsApply, options: unknown, compiler: Compiler, ...rest: unknown[]) => unknown;
}

export const webpackProbe: Probe = {
  loaded(file, exports, link) {
    if (COMMAND_LINE.test(withSlashes(file))) {
      const main = exports as { default?: { prototype: CommandLine }; prototype: CommandLine };
      watchCommandLine((main.default ?? main).prototype, link);
      link.leave();
    } else if (OPTIONS_APPLY.test(withSlashes(file))) {
      // It runs after the defaults are set and before the cache is opened. We are in no option, so the cache holds.
      const { prototype } = exports as { prototype: OptionsApply };
      const apply = prototype.process;
      prototype.process = function (options, compiler, ...rest) {
        link.leave();
        link.guard(() => attach(compiler, link));
        return apply.call(this, options, compiler, ...rest);
      };
    }
  },
};
