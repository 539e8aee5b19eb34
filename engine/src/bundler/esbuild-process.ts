import { createRequire } from "node:module";

export type Esbuild = typeof import("esbuild");

/** Small calls keep next to nothing alive, so by default Go would collect garbage after every few of them. */
const FOR_SMALL_CALLS = { GOGC: "800", GOMEMLIMIT: "384MiB" };

let shared: Esbuild | undefined;

/** esbuild for transforms and small links. Its process starts on first use, and stays. */
export function esbuild(): Esbuild {
  return (shared ??= start(FOR_SMALL_CALLS));
}

/** esbuild for one call that holds a whole app. Its process ends with the call, since Go is slow to give memory back. */
export async function withOwnEsbuild<Result>(work: (own: Esbuild) => Promise<Result>): Promise<Result> {
  const own = start({});
  try {
    return await work(own);
  } finally {
    await own.stop();
  }
}

/** Each copy of the library has one process, which takes its settings from our environment. The user's own win. */
function start(settings: Record<string, string>): Esbuild {
  const library = freshCopy();
  const added = Object.entries(settings).filter(([name]) => !(name in process.env));
  for (const [name, value] of added) process.env[name] = value;
  try {
    // The process is spawned before this returns.
    void library.initialize({});
  } finally {
    for (const [name] of added) delete process.env[name];
  }
  return library;
}

/** A program that embeds Culprit keeps its own copy. */
function freshCopy(): Esbuild {
  const require = createRequire(import.meta.url);
  const file = require.resolve("esbuild");
  const theirs = require.cache[file];
  delete require.cache[file];
  try {
    return require(file) as Esbuild;
  } finally {
    if (theirs) require.cache[file] = theirs;
    else delete require.cache[file];
  }
}
