import { cacheDirOption } from "../build-flags.ts";
import { type CommandDefinition, UsageError } from "../invocation.ts";

export const define: CommandDefinition = (command, invocation) => {
  command
    .description("drop the results that carry a tag")
    .requiredOption("--tag <name>", "the tag that a plugin gave them")
    .addOption(cacheDirOption())
    .action(async ({ tag, cacheDir }: { tag: string; cacheDir?: string }) => {
      if (tag === "") throw new UsageError("--tag needs a name.");
      if (cacheDir === "") throw new UsageError("--cache-dir needs a folder.");
      const { invalidateTag } = await import("@culprit/engine");
      const known = await invalidateTag(tag, { root: invocation.root, cacheDir });
      invocation.terminal.answer({ status: "ok", tag, known }, (style) => [
        style.plain(
          known
            ? `The next build compiles again whatever carries the tag ${JSON.stringify(tag)}.`
            : `Nothing in the cache carries the tag ${JSON.stringify(tag)}.`,
        ),
      ]);
    });
};
