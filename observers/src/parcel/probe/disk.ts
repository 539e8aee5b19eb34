import fs from "node:fs";
import path from "node:path";
import { contentHashes, digest } from "@culprit/engine/hash";
import { toProjectPath } from "@culprit/engine/paths";
import type { FileNotes, OutputNotes } from "../notes.ts";
import type { BuildEvent, Options } from "./internals.ts";

const MAY_BE_CONFIG = /\.(jsonc?|ya?ml|toml)$|(^|\/)(\.\w+rc|browserslist)$/;
const LARGEST_CONFIG = 200_000;

/** Undefined for what is missing, a folder, or cannot be read. */
export function bytesOf(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

export function noteFiles(root: string, files: Iterable<string>, startedAt: number): Record<string, FileNotes> {
  const notes: Record<string, FileNotes> = {};
  for (const file of new Set(files)) {
    const bytes = bytesOf(path.resolve(root, file));
    const stats = bytes && fs.statSync(path.resolve(root, file), { throwIfNoEntry: false });
    if (!bytes || !stats) continue;
    notes[file] = {
      ...contentHashes(bytes),
      modifiedAt: stats.mtimeMs,
      ...(Math.floor(stats.ctimeMs) > startedAt && { unsettled: true }),
      ...(MAY_BE_CONFIG.test(file) && bytes.length < LARGEST_CONFIG && { text: bytes.toString() }),
    };
  }
  return notes;
}

export function noteVersions(root: string, folders: Iterable<string>): Record<string, string> {
  const versions: Record<string, string> = {};
  for (const folder of folders) {
    const version = versionIn(path.resolve(root, folder));
    if (version !== undefined) versions[folder] = version;
  }
  return versions;
}

export function versionIn(folder: string): string | undefined {
  try {
    return (JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8")) as { version?: string }).version;
  } catch {
    return undefined;
  }
}

export function noteEnvFiles(root: string, { projectRoot, env }: Options): Record<string, string | null> {
  const mode = env.NODE_ENV ?? "development";
  const names = [".env", ...(mode === "test" ? [] : [".env.local"]), `.env.${mode}`, `.env.${mode}.local`];
  const files = names.map((name) => path.join(projectRoot, name));
  return Object.fromEntries(files.map((file) => [toProjectPath(root, file), bytesOf(file)?.toString() ?? null]));
}

export function noteOutputs(root: string, { bundleGraph }: BuildEvent): OutputNotes[] {
  const outputs = new Map<string, OutputNotes>();
  const entries = new Set(bundleGraph?.getEntryBundles().map((bundle) => bundle.getMainEntry()?.filePath));
  const add = (written: string, about: Pick<OutputNotes, "entry" | "modules" | "hashes">): void => {
    const bytes = bytesOf(written);
    const file = toProjectPath(root, written);
    if (bytes && !outputs.has(file)) outputs.set(file, { file, bytes: bytes.length, hash: digest(bytes), ...about });
  };
  for (const bundle of bundleGraph?.getBundles() ?? []) {
    const modules = new Set<string>();
    bundle.traverseAssets(({ filePath }) => void modules.add(toProjectPath(root, filePath)));
    const main = bundle.getMainEntry()?.filePath;
    const entry = main !== undefined && entries.has(main) ? toProjectPath(root, main) : undefined;
    for (const { filePath } of bundle.files) {
      const hashes = hashesIn(filePath.replace(/\.map$/, ""), bundle.displayName);
      add(filePath, filePath.endsWith(".map") ? { hashes, modules: [] } : { entry, hashes, modules: [...modules] });
      add(`${filePath}.map`, { hashes, modules: [] });
    }
  }
  return [...outputs.values()];
}

function hashesIn(file: string, displayName: string | undefined): string[] | undefined {
  if (displayName === undefined) return undefined;
  const name = path.basename(file);
  const [start = "", end] = path.basename(displayName).split("[hash]");
  if (end === undefined) return name === start ? [] : undefined;
  return name.startsWith(start) && name.endsWith(end)
    ? [name.slice(start.length, name.length - end.length)]
    : undefined;
}
