/** Base64url after `.` or `~`, or hex after any of `.-_~`. A file's last extension is neither. */
const HASH = /[.~][\w-]{5,}(?=[.~])|[._~-][0-9a-f]{5,}(?=[._~-]|$)/g;
/** Made from the file whose name it extends. */
const COMPANION = /(\.(map|gz|br|LICENSE\.txt))+$/;

/** What a tool says of one of its outputs. It wins over what the name looks like. */
export interface NameHints {
  /** The tool's name for the chunk. */
  chunk?: string;
  /** The hashes that it put in the name. Empty where it put none. */
  hashes?: string[];
}

/** The file that a source map, a compressed copy or a licence file belongs to. Any other is its own. */
export function principalOf(file: string): string {
  return file.replace(COMPANION, "");
}

/** An output's name without its content hash, by which it is paired across builds. */
export function unhashedName(file: string, hints: NameHints = {}): string {
  return takeApart(file, hints).name;
}

export function hashesInName(file: string, hints: NameHints = {}): string[] {
  return takeApart(file, hints).hashes;
}

function takeApart(file: string, { chunk, hashes: given }: NameHints): { name: string; hashes: string[] } {
  const principal = principalOf(file);
  const start = principal.lastIndexOf("/") + 1;
  const chunkEnd = chunk === undefined ? undefined : endOfChunkName(principal, chunk);
  const kept = Math.max(start, chunkEnd ?? 0);
  const hashes = given?.filter((hash) => principal.includes(hash)) ?? guessHashes(principal.slice(kept));
  if (hashes.length === 0) return { name: file, hashes };

  const without = (text: string): string => hashes.reduce((rest, hash) => withoutHash(rest, hash), text);
  const folder = without(principal.slice(0, start));
  const base =
    chunk !== undefined && chunkEnd === undefined
      ? chunk + (/\.\w+$/.exec(principal)?.[0] ?? "")
      : principal.slice(start, kept) + without(principal.slice(kept));
  return { name: folder + base + file.slice(principal.length), hashes };
}

function endOfChunkName(file: string, chunk: string): number | undefined {
  const isEdge = (letter = "."): boolean => "./_~-".includes(letter);
  for (let at = file.lastIndexOf(chunk); at >= 0; at = at === 0 ? -1 : file.lastIndexOf(chunk, at - 1))
    if (isEdge(file[at - 1]) && isEdge(file[at + chunk.length])) return at + chunk.length;
  return undefined;
}

/** Where a name has several parts that could be hashes, words such as `.chunk` are not. */
function guessHashes(base: string): string[] {
  const parts = Array.from(base.matchAll(HASH), ([part]) => part.slice(1));
  const unlikeWords = parts.filter((part) => /[\dA-Z]|^[a-f]+$/.test(part));
  return unlikeWords.length > 0 ? unlikeWords : parts.slice(-1);
}

/** With the separator before it. */
function withoutHash(text: string, hash: string): string {
  const at = text.lastIndexOf(hash);
  if (at < 0) return text;
  return text.slice(0, at).replace(/[._~-]$/, "") + text.slice(at + hash.length);
}
