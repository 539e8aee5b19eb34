import { cacheDirOption } from "../build-flags.ts";
import { type CommandDefinition, UsageError } from "../invocation.ts";

export const define: CommandDefinition = (command, invocation) => {
  command
    .description("drop the cache, and keep the history")
    .addOption(cacheDirOption())
    .action(async ({ cacheDir }: { cacheDir?: string }) => {
      if (cacheDir === "") throw new UsageError("--cache-dir needs a folder.");
      const { clean } = await import("@culprit/engine");
      await clean({ root: invocation.root, cacheDir });
      invocation.terminal.answer({ status: "ok" }, () => ["The cache is empty. The history is kept."]);
    });
};
