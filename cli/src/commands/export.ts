import type { CommandDefinition } from "../invocation.ts";
import { addReportFlags, deliver, type ReportFlags } from "../reports/deliver.ts";
import { findBuild } from "../reports/find-build.ts";
import { htmlPage } from "../reports/html.ts";
import { buildMarkdown } from "../reports/markdown.ts";

export const define: CommandDefinition = (command, invocation) => {
  addReportFlags(command, ["json", "markdown", "html"])
    .description("write one build as a JSON record with its graph, as Markdown, or as a page")
    .argument("[build]", "its number, or an exported file", "last")
    .action(async (given: string, flags: ReportFlags<"json" | "markdown" | "html">) => {
      const shown = await findBuild(invocation.root, given);
      const { record } = shown;
      deliver(invocation, flags, {
        title: `build ${record.id}`,
        about: { build: record.id },
        document: record,
        lines: () => (flags.format === "html" ? [htmlPage({ shown })] : buildMarkdown(record)),
      });
    });
};
