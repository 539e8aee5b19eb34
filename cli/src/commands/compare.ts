import { compareBuilds, comparisonOf, describeComparison } from "@culprit/engine/model";
import type { CommandDefinition } from "../invocation.ts";
import { addReportFlags, deliver, type ReportFlags } from "../reports/deliver.ts";
import { findBuild } from "../reports/find-build.ts";
import { htmlPage } from "../reports/html.ts";
import { comparisonMarkdown } from "../reports/markdown.ts";
import { comparisonLines } from "../terminal/comparison.ts";

const MOST_ROWS = 15;

export const define: CommandDefinition = (command, invocation) => {
  addReportFlags(command, ["text", "json", "markdown", "html"])
    .description("say which inputs and outputs differ between two builds, from any machine")
    .argument("<a>", `a build's number, "last", or an exported file`)
    .argument("<b>", "the same")
    .action(async (a: string, b: string, flags: ReportFlags<"text" | "json" | "markdown" | "html">) => {
      const before = await findBuild(invocation.root, a);
      const after = await findBuild(invocation.root, b);
      const comparison = compareBuilds(before.record, after.record);
      const builds = { before: before.name, after: after.name };
      deliver(invocation, flags, {
        title: "the comparison",
        about: builds,
        document: { ...builds, headline: describeComparison(comparison), ...comparison },
        lines(style) {
          if (flags.format === "html") return [htmlPage({ shown: after, other: before })];
          const view = comparisonOf(before, after, MOST_ROWS);
          return flags.format === "markdown" ? comparisonMarkdown(view) : comparisonLines(view, style);
        },
      });
    });
};
