import { posix } from "node:path";
import { append } from "../../model/lists.ts";
import { digest } from "../../system/hash.ts";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
/** With its dash: looking behind for one is several times slower, and this runs over every output. */
const HASH_IN_NAME = /-[A-Z2-7]{8}(?=\.(?:js|css)\b)/g;
const OUTPUT_IN_URL = /(?<=\/)[\w.-]+-[A-Z2-7]{8}\.(?:js|css)\b/g;

/** Eight characters, like esbuild's own, so that one can replace the other without moving a column. */
export function shortHash(hex: string): string {
  return Array.from(Buffer.from(hex, "hex").subarray(0, 8), (byte) => ALPHABET[byte % ALPHABET.length]).join("");
}

/** A file's name without its extension, reduced to what needs no escaping in a URL, a script or a stylesheet. */
export function stemOf(file: string): string {
  return posix.basename(file, posix.extname(file)).replace(/[^\w.-]+/g, "_") || "_";
}

/** Whether it holds a URL that could be taken for one of our scripts or stylesheets. */
export function namesAnOutput(text: string): boolean {
  return text.search(OUTPUT_IN_URL) >= 0;
}

/** A page or a script, with new names for the outputs that it refers to. All at once, as two may have swapped. */
export function withNewNames(text: string, renames: ReadonlyMap<string, string>): string {
  return text.replace(OUTPUT_IN_URL, (name) => renames.get(name) ?? name);
}

export interface Draft {
  /** With a stand-in for its hash. */
  path: string;
  text: string;
  map?: string;
}

/** A file that has a source map ends in a pointer to it, so it must not share a name with one that has none. */
export function hashOfCode(text: string, hasMap: boolean): string {
  return hasMap ? digest(text) : digest(`${digest(text)} without a map`);
}

/**
 * Names files by their code alone, and by that of all that they reach. esbuild's hash covers the source map too, so
 * a comment would rename the file. Gives a function that puts the real hashes in place of the stand-ins.
 */
export function hashNames<Each extends Draft>(
  drafts: Each[],
  identityOf: (draft: Each) => string,
): (text: string) => string {
  const byStandIn = new Map(drafts.map((draft) => [draft.path.match(HASH_IN_NAME)?.at(-1) ?? "", draft]));
  const own = new Map<string, { hash: string; refers: string[] }>();
  const twins = new Map<string, [{ hash: string }, Each][]>();
  for (const [standIn, draft] of byStandIn) {
    const refers: string[] = [];
    const blanked = draft.text.replace(HASH_IN_NAME, (found) =>
      byStandIn.has(found) && refers.push(found) ? "-" : found,
    );
    const code = { hash: hashOfCode(blanked, draft.map !== undefined), refers };
    own.set(standIn, code);
    const likeness = `${draft.path.replace(HASH_IN_NAME, "")} ${code.hash}`;
    if (draft.path.endsWith(".js")) append(twins, likeness, [code, draft]);
  }
  // Under one name, two scripts with the same code would run once and share their state.
  for (const alike of twins.values())
    if (alike.length > 1) for (const [code, draft] of alike) code.hash += identityOf(draft);
  const hashes = new Map<string, string>();
  for (const start of own.keys()) {
    // Numbered in the order of discovery, which tells who refers to whom, cycles included, without the stand-ins.
    const numbers = new Map([[start, 0]]);
    const parts: string[] = [];
    for (const standIn of numbers.keys()) {
      const { hash, refers } = own.get(standIn) ?? { hash: "", refers: [] };
      for (const other of refers) if (!numbers.has(other)) numbers.set(other, numbers.size);
      parts.push(`${hash} ${refers.map((other) => numbers.get(other)).join()}`);
    }
    hashes.set(start, `-${shortHash(digest(parts.join("\n")))}`);
  }
  return (text) => text.replace(HASH_IN_NAME, (found) => hashes.get(found) ?? found);
}
