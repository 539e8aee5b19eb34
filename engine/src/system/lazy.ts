import { createRequire } from "node:module";

/** Loads one of the package's `dependencies` on first use, so that a build with nothing to do loads none of them. */
export function lazily<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => (library ??= createRequire(import.meta.url)(name) as Library);
}
