import fs from "node:fs";
import path from "node:path";
import type { Optimized, OutputNotes } from "./notes.ts";

export const METADATA = "_metadata.json";

interface Metadata extends Pick<Optimized, "configHash" | "lockfileHash"> {
  optimized: Record<string, { src: string; file: string }>;
}

/** Also for a temporary folder, which lies beside the real one. */
export function readOptimized(folder: string): Optimized | "nothing" | "damaged" {
  if (!fs.existsSync(path.join(folder, METADATA))) return "nothing";
  try {
    const { configHash, lockfileHash, optimized } = JSON.parse(textOf(path.join(folder, METADATA))) as Metadata;
    const dependencies = Object.entries(optimized).map(([id, { src, file }]) => ({
      id,
      source: path.resolve(folder, src),
      output: file,
    }));
    const names = fs.readdirSync(folder).filter((name) => name.endsWith(".js"));
    return { configHash, lockfileHash, dependencies, outputs: names.sort().map((name) => readOutput(folder, name)) };
  } catch {
    return "damaged";
  }
}

function readOutput(folder: string, name: string): OutputNotes {
  const code = textOf(path.join(folder, name));
  const map = path.join(folder, `${name}.map`);
  const { sources = [] } = fs.existsSync(map) ? (JSON.parse(textOf(map)) as { sources?: string[] }) : {};
  return {
    name,
    bytes: Buffer.byteLength(code),
    hash: hashOf(code),
    imports: [...code.matchAll(/\b(?:from |import[ (])"\.\/([^"/]+\.js)"/g)].map(([, other = ""]) => other),
    sources: sources.map((source) => path.resolve(folder, source)),
  };
}

export function hashSources({ dependencies, outputs }: Optimized): Record<string, string> {
  const files = new Set([...dependencies.map(({ source }) => source), ...outputs.flatMap(({ sources }) => sources)]);
  const present = [...files].filter(
    (file) => !file.includes("\0") && fs.existsSync(file) && fs.statSync(file).isFile(),
  );
  return Object.fromEntries(present.map((file) => [file, hashOf(textOf(file))]));
}

/** A dev server may hold a finished bundle back until a page has loaded, and that wait is not work. */
export function lastWriteIn(folder: string): number {
  const names = fs.readdirSync(folder).filter((name) => name !== METADATA);
  return Math.max(0, ...names.map((name) => fs.statSync(path.join(folder, name)).mtimeMs));
}

const textOf = (file: string): string => fs.readFileSync(file, "utf8");

/** Not the engine's `digest`, which calls the very `crypto.hash` that the probe listens to. */
export function hashOf(text: string): string {
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(text).digest("hex").slice(0, 32);
}
