// What `decodeText` cannot read. These faults have no code frame, since the file may be all secrets.
import { isUtf8 } from "node:buffer";
import type { Diagnostic } from "../model/index.ts";
import { BuildError, lineAndColumnOf } from "./diagnostics.ts";

/** What a decoder puts in place of bytes that it cannot read. */
const REPLACEMENT = "\uFFFD";

/** Parsers pass over NUL, so such a file would seem empty. Windows PowerShell's `>>` makes one of a UTF-8 file. */
export function refuseNul(file: string, text: string): void {
  const offset = text.indexOf("\0");
  if (offset < 0) return;
  const message = "It holds NUL bytes, as UTF-32 does, and UTF-16 with no byte-order mark. Save all of it as UTF-8.";
  throw new BuildError({ message, file, ...lineAndColumnOf(text, offset) });
}

/** A warning at the first byte that was lost when `content` was decoded to `text`. */
export function lostInFile(file: string, content: Buffer, text: string): Diagnostic | undefined {
  const isUtf16 = content[0] === 0xff ? content[1] === 0xfe : content[0] === 0xfe && content[1] === 0xff;
  if (isUtf16) return undefined;
  // The file may also spell the character out, which loses nothing.
  let [offset, byte] = [-1, -1];
  while ((offset = text.indexOf(REPLACEMENT, offset + 1)) >= 0) {
    const spelled = content.indexOf(REPLACEMENT, byte + 1);
    if (spelled < 0 || !isUtf8(content.subarray(Math.max(0, byte), spelled))) {
      const message = `This byte is not UTF-8, and is read as ${REPLACEMENT}. Save the file as UTF-8.`;
      return { message, file, ...lineAndColumnOf(text, offset) };
    }
    byte = spelled;
  }
  return undefined;
}

/** The same for one value, whose reader must not depend on the rest of its file. */
export function lostInValue(subject: string, value: string | undefined, file?: string): Diagnostic | undefined {
  if (!value?.includes(REPLACEMENT)) return undefined;
  const message = `${subject} holds ${REPLACEMENT}, which is how a byte that is not UTF-8 is read. Save the file that sets it as UTF-8.`;
  return { message, ...(file && { file }) };
}
