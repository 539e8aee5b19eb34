import { why } from "@culprit/engine";
import { History } from "@culprit/engine/history";
import { sentenceText, unitOf } from "@culprit/engine/model";
import { type CommandDefinition, UsageError } from "../invocation.ts";
import { diagnosticLines } from "../terminal/diagnostics.ts";
import { detailLines, readerLines } from "../terminal/report.ts";
import { styledSentence } from "../terminal/style.ts";

export const define: CommandDefinition = (command, invocation) => {
  command
    .description("explain a build, a module or a config key")
    .argument("[file | file#key.path]", "a module, or a key of a config file (default: the whole build)")
    .option("--build <id>", "the build to ask about (default: the last)")
    .action(async (question: string | undefined, flags: { build?: string }) => {
      const { root, terminal } = invocation;
      if (flags.build !== undefined && !/^\d+$/.test(flags.build)) {
        throw new UsageError(`--build takes a build's number, and "${flags.build}" is none.`);
      }
      const history = new History(root);
      const build = flags.build === undefined ? history.lastId() : Number(flags.build);
      if (question === undefined) {
        const record = history.read(build);
        terminal.answer(record, (style) => [...diagnosticLines(record, style), ...detailLines(record, style)]);
        return;
      }
      const answer = await why(question, { root, build });
      const readers = answer.kind === "key" ? answer.readers : undefined;
      const document = {
        ...answer,
        ...(readers && {
          readers: { ...readers, requests: idsOf(readers.requests), listedBy: idsOf(readers.listedBy) },
        }),
        sentences: answer.sentences.map(sentenceText),
      };
      terminal.answer(document, (style) => [
        ...answer.sentences.map((sentence, index) => `${index === 0 ? "" : "  "}${styledSentence(sentence, style)}`),
        ...(readers ? readerLines(readers, unitOf(history.read(build).tool), style) : []),
      ]);
    });
};

function idsOf(requests: { id: string }[]): string[] {
  return requests.map(({ id }) => id);
}
