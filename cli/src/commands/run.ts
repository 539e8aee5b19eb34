import { observe } from "@culprit/observers";
import { type CommandDefinition, ExitStatus, UsageError } from "../invocation.ts";
import { summaryLines } from "../terminal/report.ts";

export const define: CommandDefinition = (command, invocation) => {
  command
    .description("run your own build, and say what it rebuilt and why")
    .usage("[options] -- <command...>")
    .argument("[command...]", 'your build, such as "npm run build"')
    .action(async (words: string[]) => {
      const { terminal, root } = invocation;
      if (words.length === 0) throw new UsageError('Name your build after "--", as in: culprit run -- npm run build');
      const { json } = command.optsWithGlobals<{ json?: true }>();
      const { status, last } = await observe({
        root,
        command: words,
        stdio: ["inherit", json ? process.stderr : "inherit", "inherit"],
        onRecord: (record) => terminal.remark((style) => summaryLines(record, style)),
        onRemark: (text) => terminal.notice((style) => [style.plain(text)]),
      });
      if (json) terminal.answer(last ?? null, () => []);
      invocation.status = status ?? ExitStatus.failed;
    });
};
