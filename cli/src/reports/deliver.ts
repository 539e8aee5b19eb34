import fs from "node:fs";
import path from "node:path";
import { writeAtomically } from "@culprit/engine/system";
import { type Command, Option } from "commander";
import { type Invocation, UsageError } from "../invocation.ts";
import { printableJson, type Style, styleFor } from "../terminal/style.ts";

export interface ReportFlags<Format extends string> {
  format: Format;
  out?: string;
}

/** The first format is the default. */
export function addReportFlags(command: Command, formats: string[]): Command {
  return command
    .addOption(new Option("--format <format>", "what to write").choices(formats).default(formats[0]))
    .addOption(
      new Option("--html", "short for --format html: the panel as one offline page").implies({ format: "html" }),
    )
    .option("--out <file>", "the file to write (default: print it)");
}

interface Report {
  /** What it is of, for the line that says where it went. */
  title: string;
  /** What `--json` says of it beside its file. */
  about: object;
  /** What `--json` prints, unless markup was asked for. */
  document: unknown;
  lines: (style: Style) => string[];
}

/** Prints a report, or writes it to `--out`. */
export function deliver({ root, terminal }: Invocation, { format, out }: ReportFlags<string>, report: Report): void {
  const lines = format === "json" ? () => [printableJson(report.document)] : report.lines;
  const text = (): string => `${lines(styleFor({})).join("\n")}\n`;
  if (out === undefined) {
    const isMarkup = format === "html" || format === "markdown";
    return terminal.answer(isMarkup ? { status: "ok", ...report.about, format, text: text() } : report.document, lines);
  }
  const file = path.resolve(root, out);
  if (fs.statSync(file, { throwIfNoEntry: false })?.isFile() === false) {
    throw new UsageError(`--out must name a file, and ${file} is none.`);
  }
  writeAtomically(file, text());
  terminal.answer({ status: "ok", ...report.about, file }, (style) => [
    style.plain(`Wrote ${report.title} to ${file}`),
  ]);
}
