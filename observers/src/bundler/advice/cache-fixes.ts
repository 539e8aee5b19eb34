import { formatList } from "@culprit/engine/model";
import { isInstalled } from "@culprit/engine/system";
import type { Inputs } from "../stale/inputs.ts";
import type { Entry } from "../stale/ledger.ts";
import { dependenciesCode } from "./code.ts";
import type { Advice, ConfigText } from "./config-text.ts";
import { chainsTo, describeChain } from "./manifest.ts";

export function turnCacheOn(ledger: Entry[], inputs: Inputs, config: ConfigText): Advice {
  const { tool } = inputs.notes;
  // What loaders read unchecked is harmless with no cache, and would go stale with one.
  const unchecked = ledger.flatMap(({ input }) => ("file" in input ? [input.file] : []));
  const files = [...new Set([config.file ?? [], unchecked].flat())].filter(
    (file) => inputs.bytes(file) && !isInstalled(file) && !file.endsWith("package.json"),
  );
  const type = tool === "webpack" ? "filesystem" : "persistent";
  const code = `{ type: "${type}", ${dependenciesCode(tool, "config", files, config)} }`;
  const ways = chainsTo("package.json", inputs, config).map((way) => describeChain(way, inputs));
  const drops =
    ways.length > 0 ? ` Each edit of package.json would drop it, as it is required by ${formatList(ways)}.` : "";
  return { fix: `Turn on the persistent cache: \`cache: ${code}\`.${drops}`, at: config.at("cache") };
}

export function moveCacheOut(inputs: Inputs, config: ConfigText): Advice {
  const { tool, cache } = inputs.notes;
  if (cache.location === undefined || !isInstalled(inputs.pathOf(cache.location))) return {};
  const folder = `path.resolve(".cache/${tool}")`;
  const code =
    tool === "webpack" ? `cacheDirectory: ${folder}` : `storage: { type: "filesystem", directory: ${folder} }`;
  return {
    fix: `\`npm ci\` deletes a cache in node_modules. Keep it outside, in the cache's options: \`${code}\`.`,
    at: config.at("cache"),
  };
}

export function compareContent(inputs: Inputs, config: ConfigText): Advice {
  if (inputs.notes.tool !== "webpack" || inputs.notes.cache.earlierBuilds > 0) return {};
  const code = "{ module: { timestamp: true, hash: true } }";
  const edit = config.addTopKey("snapshot", code, "Compare files by content");
  return {
    fix: `webpack compares only timestamps here. Have it compare content too: \`snapshot: ${code}\`.`,
    at: config.at("snapshot"),
    ...(edit && { edit }),
  };
}

export function keepRulesInPlace(inputs: Inputs, config: ConfigText): Advice {
  if (inputs.notes.tool !== "webpack") return {};
  const fix =
    "A module's id holds the position of its rule, so the rules after this one have renamed their modules. Put a rule that comes and goes last in module.rules.";
  return { fix, at: config.at("module", "rules") };
}
