import type { Context } from "../../graph/context.ts";
import { checkSizeToParse } from "../../inputs/refusals.ts";
import { lostInFile, refuseNul } from "../../system/encoding.ts";
import { decodeText } from "../../system/files.ts";
import { isInstalled } from "../../system/paths.ts";

/** The text of a file that is meant to be text. Where some of it cannot be read, the build says so. */
export function sourceText(context: Context, file: string, content: Buffer): string {
  checkSizeToParse(file, content);
  const text = decodeText(content);
  // A script's strings may hold NUL, and so may a file that is imported raw. Neither begins with one.
  refuseNul(file, /\.(html|css)$/i.test(file) ? text : text.slice(0, 2));
  const lost = isInstalled(file) ? undefined : lostInFile(file, content, text);
  if (lost) context.warn(lost);
  return text;
}
