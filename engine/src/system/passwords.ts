import { decodeText } from "./files.ts";

const CREDENTIALS = /:\/\/[^\s"`]+@/;

/** Whether this is a config that may spell out the shared cache's password. It need not parse. */
export function spellsOutPassword(file: string, content: Buffer): boolean {
  const text = file.startsWith("culprit.config.") ? decodeText(content) : "";
  return text.includes("remote") && CREDENTIALS.test(text);
}
