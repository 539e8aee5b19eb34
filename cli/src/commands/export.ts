import fs from "node:fs";
import path from "node:path";
import { History } from "@culprit/engine/history";
import { writeAtomically } from "@culprit/engine/system";
import { type CommandDefinition, UsageError } from "../invocation.ts";
import { printableJson } from "../terminal/style.ts";

export const define: CommandDefinition = (command, invocation) => {
  command
    .description("write one build's record, with its graph, as JSON")
    .argument("[id]", "the build (default: the last)")
    .option("--out <file>", "the file to write (default: print the record)")
    .action((id: string | undefined, { out }: { out?: string }) => {
      const { root, terminal } = invocation;
      if (id !== undefined && !/^\d+$/.test(id)) {
        throw new UsageError(`export takes a build's number, and "${id}" is none.`);
      }
      const history = new History(root);
      const record = history.readDetailed(id === undefined ? history.lastId() : Number(id));
      if (out === undefined) return terminal.answer(record, () => [printableJson(record)]);

      const file = path.resolve(root, out);
      if (fs.statSync(file, { throwIfNoEntry: false })?.isFile() === false) {
        throw new UsageError(`--out must name a file, and ${file} is none.`);
      }
      writeAtomically(file, `${printableJson(record)}\n`);
      terminal.answer({ status: "ok", build: record.id, file }, (style) => [
        style.plain(`Wrote build ${record.id} to ${file}`),
      ]);
    });
};
