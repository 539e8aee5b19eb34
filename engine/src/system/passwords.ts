const CREDENTIALS = /(?<=:\/\/)[^\s"`]+(?=@)/g;

/** The text with stars for the user and password of each URL in it. Every place stays where it was. */
export function withoutCredentials(text: string): string {
  return text.replace(CREDENTIALS, (found) => "*".repeat(found.length));
}

/** Whether this is a config that may spell out the shared cache's password. It need not parse. */
export function spellsOutPassword(file: string, content: string | Buffer): boolean {
  return (
    file.startsWith("culprit.config.") && content.includes("remote") && content.toString().search(CREDENTIALS) >= 0
  );
}
