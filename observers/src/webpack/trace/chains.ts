import Module from "node:module";
import { isInstalled } from "@culprit/engine/paths";

/**
 * Each way by which the project's code or a loader has come to `require` one of the project's JSON files: the files
 * in order, with that one last. webpack finds its build dependencies by the same links.
 */
export function requireChains(loaders: ReadonlySet<string>): string[][] {
  const loaded = Object.values((Module as unknown as { _cache: Record<string, NodeJS.Module> })._cache);
  const own = loaded.filter(({ filename }) => filename && !isInstalled(filename));
  const data = new Set(own.filter(({ filename }) => filename.endsWith(".json")));
  if (data.size === 0) return [];
  const required = new Set(own.flatMap(({ children }) => children));
  const starts = loaded.filter(
    (module) => loaders.has(module.filename) || (own.includes(module) && !required.has(module)),
  );
  const chains = chainsFrom(starts, data);
  // A framework's config is installed, and only its program leads there.
  return chains.length > 0
    ? chains
    : chainsFrom(
        loaded.filter(({ id }) => id === "."),
        data,
      );
}

function chainsFrom(starts: NodeJS.Module[], data: Set<NodeJS.Module>): string[][] {
  const ways = new Map(starts.map((module) => [module, [module.filename]]));
  const chains: string[][] = [];
  for (const [module, way] of ways) {
    for (const child of module.children) {
      if (data.has(child)) chains.push([...way, child.filename]);
      else if (!ways.has(child)) ways.set(child, [...way, child.filename]);
    }
  }
  return chains;
}
