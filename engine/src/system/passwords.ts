const CREDENTIALS = /:\/\/[^\s"`]+@/;

/** Whether this is a config that may spell out the shared cache's password. It need not parse. */
export function spellsOutPassword(file: string, content: Buffer): boolean {
  return file.startsWith("culprit.config.") && content.includes("remote") && CREDENTIALS.test(content.toString());
}
