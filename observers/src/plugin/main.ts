// `culprit/webpack`: for a webpack that the preload cannot find, or a build that nobody starts with `culprit run`.
import { ensureTracing } from "../webpack/trace/index.ts";
import { attachEither, attacherOfRun } from "./attacher.ts";
import { ownLink } from "./own-link.ts";

const root = process.cwd();

// Now, so that what the rest of the config reads is seen. Under `culprit run` it has begun already.
if (!attacherOfRun()) {
  const link = ownLink(root, () => false);
  link.guard(() => ensureTracing(link));
}

/** It has no fields and adds nothing to a build, so output and cache stay as they are. */
export class CulpritPlugin {
  apply(compiler: { watchMode?: boolean }): void {
    const attach = attacherOfRun();
    if (attach) attach(compiler);
    else
      attachEither(
        compiler,
        ownLink(root, () => compiler.watchMode === true),
      );
  }
}
