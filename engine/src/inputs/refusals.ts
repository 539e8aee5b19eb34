import { formatBytes } from "../model/format.ts";
import { BuildError } from "../system/diagnostics.ts";
import { LIMITS } from "../system/limits.ts";

const CONFIG_NAME =
  /(^|\/)((package|culprit\.config|[tj]sconfig(\.[^/]*)?)\.json|\.env(\.[^/]*)?|\.browserslistrc|browserslist)$/;

export function linkLoop(file: string): BuildError {
  return new BuildError({ file, message: "This leads into a loop of links. Remove the link, or point it elsewhere." });
}

/** Undefined for a file that is small enough to read. */
export function tooLargeToRead(file: string, bytes: number): BuildError | undefined {
  if (bytes <= LIMITS.configBytes) return undefined;
  if (CONFIG_NAME.test(file))
    return tooLarge(file, "a config file", LIMITS.configBytes, "Move its data to a file of its own.");
  return bytes > LIMITS.fileBytes
    ? tooLarge(file, "any file", LIMITS.fileBytes, "Copy it outside the build.")
    : undefined;
}

export function checkSizeToParse(file: string, content: Buffer): void {
  if (content.length <= LIMITS.moduleBytes) return;
  const fix = "Split it, or import it with ?url after its name and load it at run time.";
  throw tooLarge(file, "a file that is parsed", LIMITS.moduleBytes, fix);
}

function tooLarge(file: string, what: string, limit: number, fix: string): BuildError {
  const size = formatBytes(limit).replace(".0", "");
  return new BuildError({ file, message: `It is larger than ${size}, the limit for ${what}. ${fix}` });
}
