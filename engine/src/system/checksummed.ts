import { createHash } from "node:crypto";

const OPENING = /^\{"checksum":"([0-9a-f]{32})",/;

// Not `digest`: probes use this too, on whichever Node the user's build has.
const checksumOf = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 32);

/** An object as JSON that begins with a checksum of the rest. It must have a field. */
export function checksummed(value: object): string {
  const rest = JSON.stringify(value).slice(1);
  return `{"checksum":"${checksumOf(rest)}",${rest}`;
}

/** Undefined unless the text is exactly what `checksummed` gave, so that its shape needs no other check. */
export function parseChecksummed<Value>(text: string): Value | undefined {
  const [opening, checksum] = OPENING.exec(text) ?? [];
  if (opening === undefined) return undefined;
  const rest = text.slice(opening.length);
  return checksumOf(rest) === checksum ? (JSON.parse(`{${rest}`) as Value) : undefined;
}
