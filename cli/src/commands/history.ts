import { history } from "@culprit/engine";
import { formatCount, RECENT_BUILDS } from "@culprit/engine/model";
import { type CommandDefinition, UsageError } from "../invocation.ts";
import { historyLines } from "../terminal/history.ts";

export const define: CommandDefinition = (command, invocation) => {
  command
    .description("list past builds, and the causes that cost most over them")
    .option("--limit <count>", "how many of the newest builds", String(RECENT_BUILDS))
    .option("--mode <mode>", "only the builds of this mode")
    .action(async ({ limit, mode }: { limit: string; mode?: string }) => {
      if (!/^[1-9]\d*$/.test(limit)) throw new UsageError(`--limit takes a number from 1, and "${limit}" is none.`);
      const { root, terminal } = invocation;
      const past = await history({ root, limit: Number(limit), mode });
      const [first, ...others] = past.unreadable;
      if (first) {
        const more = others.length > 0 ? ` ${formatCount(others.length, "older build")} cannot be read either.` : "";
        terminal.remark((style) => [`${style.yellow("warning")}: ${style.plain(first.message + more)}`]);
      }
      terminal.answer(past, (style) =>
        past.builds.length > 0
          ? historyLines(past.builds, past.trends, style)
          : [
              style.plain(
                `No ${mode === undefined ? "" : `${mode} `}build ${first ? "can be read" : "is recorded"} in ${root}.`,
              ),
            ],
      );
    });
};
