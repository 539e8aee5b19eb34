import type { Message } from "esbuild";
import type { Diagnostic } from "../model/index.ts";
import { diagnosticAt } from "../system/diagnostics.ts";

export { esbuild } from "./esbuild-process.ts";

/** The errors of a failed esbuild call. Anything else is thrown on. */
export function errorsOf(failure: unknown): Message[] {
  const isFailure = failure instanceof Error && "errors" in failure && Array.isArray(failure.errors);
  if (!isFailure || (failure.errors as Message[]).length === 0) throw failure;
  return failure.errors as Message[];
}

/** esbuild counts columns in bytes from 0; editors count UTF-16 units from 1. */
export function placeOf({ location }: Message): { line: number; column: number } | undefined {
  if (!location) return undefined;
  return {
    line: location.line,
    column: Buffer.from(location.lineText).subarray(0, location.column).toString().length + 1,
  };
}

export function diagnosticOf(message: Message, file: string, text: string): Diagnostic {
  const place = message.location?.file.startsWith("<") ? undefined : placeOf(message);
  return place ? diagnosticAt(message.text, file, text, place.line, place.column) : { message: message.text, file };
}

export function withInlineMap(code: string, map: string | Buffer | undefined, language: "js" | "css"): string {
  if (map === undefined) return code;
  const comment = `# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")}`;
  return language === "css" ? `${code}\n/*${comment} */` : `${code}\n//${comment}`;
}
