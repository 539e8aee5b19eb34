import { formatList } from "./format.ts";

export function importsWhole(importer: string, file: string, names: readonly string[]): string {
  return `${importer} imports all of ${file} and uses only ${formatList(names.map((name) => `"${name}"`))}. Import by name, and other keys rebuild nothing.`;
}

export function flagIsOff(flag: string, whole: string): string {
  return `featureFlags.${flag} is off, so each reader depends on all of ${whole}. Turn it on.`;
}

export const FIX_TITLES = {
  importByName: (names: readonly string[]): string => `Import only ${formatList(names)}`,
  turnOn: (flag: string): string => `Turn on featureFlags.${flag}`,
  blocklist: (option: string): string => `Add "${option}" to the blocklist`,
};
