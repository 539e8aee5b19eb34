import path from "node:path";
import { pathToFileURL } from "node:url";
import { distFile } from "../../system/installation.ts";
import { isRootOrAbove, toProjectPath, withSlashes } from "../../system/paths.ts";
import type { BuiltInName } from "../built-in/select.ts";

/** Whether a read counts, by the stack frame that made it. Finding the frame is slow, so it is asked for. */
export type Watch = Record<"file" | "env", (frame: () => string, name: string) => boolean>;

const OWN_FRAMES = [withSlashes(distFile("")), pathToFileURL(distFile("")).href];

const inPackage = (names: string): RegExp => new RegExp(`node_modules/(${names})/`);
const BABEL_ITSELF = inPackage("@babel/core|gensync|browserslist");
const READS_BROWSER_LIST = /\b(readConfig|parsePackage|getStat) .*\/browserslist\//;
const TAILWIND_ITSELF = inPackage("@tailwindcss|tailwindcss[\\w-]*|jiti|enhanced-resolve");

/**
 * A built-in declares what its library reads, but cannot know what the user's configs and plugins do when they run.
 * Installed PostCSS plugins name their files in messages, which is more precise than a trace.
 */
export const BUILT_IN_WATCHES: Partial<Record<BuiltInName, Watch>> = {
  babel: { env: () => true, file: (frame, file) => countsForBabel(frame(), file) },
  postcss: {
    env: (frame) => isUsers(frame(), TAILWIND_ITSELF),
    file: (frame) => isUsers(frame(), /node_modules\//),
  },
};

/** Babel does not tell which `browserslistConfigFile` it used. The lists that a search finds are declared, by key. */
function countsForBabel(frame: string, file: string): boolean {
  if (!READS_BROWSER_LIST.test(frame)) return isUsers(frame, BABEL_ITSELF);
  const isFoundBySearch = /^(\.browserslistrc|browserslist|package\.json)$/.test(path.basename(file));
  return !isFoundBySearch || !isRootOrAbove(toProjectPath(process.cwd(), path.dirname(file)));
}

function isUsers(frame: string, library: RegExp): boolean {
  return frame !== "" && !library.test(frame) && !frame.includes("node:internal/modules");
}

/** The nearest frame that is neither ours nor a wrapper of Node's. Empty if we made the call ourselves. */
export function outsideFrame(): string {
  const frames = withSlashes(String(new Error().stack)).split("\n");
  const located = frames.filter((frame) => /:\d+:\d+/.test(frame) && !/[( ]node:(?!internal\/modules)/.test(frame));
  return located.find((frame) => !OWN_FRAMES.some((folder) => frame.includes(folder))) ?? "";
}
