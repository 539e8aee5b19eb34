import { masked } from "@culprit/engine/system";
import { printableJson, printableLines, type Style, styleFor } from "./style.ts";

type Lines = (style: Style) => string[];

/** The one way to stdout and stderr. */
export class Terminal {
  readonly #json: boolean;
  readonly #writeOut = process.stdout.write.bind(process.stdout);

  constructor(json: boolean) {
    this.#json = json;
    // A config or plugin that logs must not spoil the document.
    if (json) process.stdout.write = process.stderr.write.bind(process.stderr);
    for (const stream of [process.stdout, process.stderr]) {
      stream.on("error", (error: NodeJS.ErrnoException) => {
        // A reader such as `head` may leave early.
        if (error.code !== "EPIPE") throw error;
      });
    }
  }

  /** A command's result: the document with `--json`, and else the lines. */
  answer(document: unknown, lines: Lines): void {
    this.#writeOut(textOf(this.#json ? [printableJson(document)] : lines(styleFor(process.stdout))));
  }

  /** Lines for stderr, of facts that the JSON document holds too. */
  remark(lines: Lines): void {
    if (!this.#json) this.notice(lines);
  }

  /** Lines for stderr, with `--json` too. */
  notice(lines: Lines): void {
    process.stderr.write(textOf(lines(styleFor(process.stderr))));
  }

  /** The command could not be carried out. The reason may quote the command line, secrets and all. */
  fail(reason: string, more?: string): void {
    const [message, detail] = [masked(reason), more && masked(more)];
    if (this.#json) this.answer({ status: "error", errors: [{ message, ...(detail && { detail }) }] }, () => []);
    this.remark((style) => [
      `${style.red("error")}: ${style.plain(message)}`,
      ...(detail === undefined ? [] : printableLines(detail)),
    ]);
  }
}

function textOf(lines: string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}
