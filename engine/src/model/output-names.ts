const HEX_HASH = /[._~-][0-9a-f]{5,}(?=\.|$)/g;
const BASE64_HASH = /[.~][\w-]{5,}(?=\.)/g;

/** A hash has a digit or a capital, where a word such as `.chunk` or `-decade` has neither. */
const withoutIfHash = (part: string): string => (/[\dA-Z]/.test(part) ? "" : part);

/** An output's name without its content hash, by which it is paired across builds. */
export function unhashedName(file: string): string {
  const start = file.lastIndexOf("/") + 1;
  return file.slice(0, start) + file.slice(start).replace(BASE64_HASH, withoutIfHash).replace(HEX_HASH, withoutIfHash);
}
