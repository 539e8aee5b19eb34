import { posix } from "node:path";
import { distinctBy } from "@culprit/engine/lists";
import { type Cause, formatList, isBranch, type Json, valueAt } from "@culprit/engine/model";
import { isInstalled } from "@culprit/engine/system";
import type { Input, Inputs } from "../stale/inputs.ts";
import { parsedCode, versionCode } from "./code.ts";
import { type Advice, type ConfigText, placeIn } from "./config-text.ts";

/** Every way by which a file is a build dependency, or would be with a persistent cache. Each ends in its requirer. */
export function chainsTo(file: string, inputs: Inputs, config: ConfigText): string[][] {
  const { chains = [], configFiles, modules, tool } = inputs.notes;
  const loaders = modules.flatMap((module) => module.loaders.map((loader) => loader.file));
  const roots = new Set([...configFiles, ...loaders].map((each) => inputs.pathOf(each)));
  const found = chains.flatMap((chain) => {
    const files = chain.map((each) => inputs.pathOf(each));
    const start = files.findIndex((each) => roots.has(each) || config.dropsCache(each));
    const way = files.slice(start, -1);
    // Rspack takes an installed package by its version, and does not follow what it requires.
    const isFollowed = tool === "webpack" || !way.some(isInstalled);
    return files.at(-1) === file && start >= 0 && way.length > 0 && isFollowed ? [way] : [];
  });
  return distinctBy(found, (way) => describeChain(way, inputs));
}

export function describeChain(way: string[], inputs: Inputs): string {
  return [...new Set(way.map((file) => inputs.nameOf(file)))].join(" › ");
}

/** For a cache that package.json dropped as a whole. */
export function adviseOnManifest(cause: Cause, configReads: Input[], inputs: Inputs, config: ConfigText): Advice {
  const file = "file" in cause ? cause.file : undefined;
  if (file === undefined || posix.basename(file) !== "package.json") return {};
  const chains = chainsTo(file, inputs, config);
  const isListed = config.lists(file);
  if (chains.length === 0 && !isListed) return {};

  const requirers = chains.map((way) => way.at(-1) ?? "");
  const own = requirers.filter((each) => !isInstalled(each));
  const searchers = chains
    .filter((way) => isInstalled(way.at(-1) ?? ""))
    .map((way) => inputs.nameOf(way.find(isInstalled) ?? ""));
  const facts = [
    ...chains.map((way) => `${describeChain(way, inputs)} requires all of ${file}`),
    ...(isListed ? [`cache.buildDependencies lists ${file}`] : []),
  ];
  const finding = `${formatList(facts)}, so a change to any key drops the whole cache.`;
  // A framework's own config is not the user's to change, and mending the other chains gains nothing.
  const loaders = new Set(
    inputs.notes.modules.flatMap((module) => module.loaders.map((each) => inputs.pathOf(each.file))),
  );
  if (chains.some(([start = ""]) => isInstalled(start) && !loaders.has(start)))
    return { note: [cause.note, finding].filter(Boolean).join(" ") };
  const fed = keysInLoaderOptions(file, configReads, inputs);
  const sentences = [
    finding,
    facts.length > 1 && "Each of these must go, or nothing is gained.",
    own.length > 0 && `In ${formatList(own)}, read it with \`${parsedCode(file)}\`.`,
    searchers.length > 0 &&
      `Give ${formatList([...new Set(searchers)])} its settings directly, so that it does not search ${file} for them.`,
    isListed && "Take it off that list.",
    fed.length > 0 &&
      `A loader option holds its value, so also set the cache's \`${versionCode(fed)}\`, or modules will go stale.`,
  ];
  const [requirer] = own;
  const text = requirer === undefined ? "" : inputs.text(requirer);
  const calls = [...text.matchAll(/require\((["'])(\.[^"']*package(?:\.json)?)\1\)/g)];
  const [call] = calls;
  const at = requirer && call ? placeIn(requirer, text, call.index) : config.at("cache", "buildDependencies");
  // Where a loader has options, one may be worked out from the value in a way that we cannot see: the stale check tells.
  const isSafe = facts.length === 1 && fed.length === 0 && calls.length === 1;
  const edit = isSafe &&
    requirer &&
    call && {
      kind: "replace" as const,
      title: `Read ${file} without requiring it`,
      file: requirer,
      find: call[0],
      replacement: `JSON.parse(require("fs").readFileSync(require.resolve(${JSON.stringify(call[2])}), "utf8"))`,
    };
  return { fix: sentences.filter(Boolean).join(" "), at, ...(edit && { edit }) };
}

/** The keys that the config read, and whose values turn up in a loader's options. */
function keysInLoaderOptions(file: string, configReads: Input[], inputs: Inputs): Input[] {
  const { modules, options } = inputs.notes;
  const paths = new Map(
    modules.flatMap(({ loaders }) => loaders.map(({ optionsPath }) => [String(optionsPath), optionsPath])),
  );
  const given = [...paths.values()].flatMap((path) => (path ? leavesOf(valueAt(options, path)) : []));
  return configReads.filter((input) => {
    if (input.kind !== "key" || input.file !== file) return false;
    return leavesOf(valueAt(inputs.parsed(file), input.path)).some((leaf) =>
      given.some((option) => option.includes(leaf)),
    );
  });
}

function leavesOf(value: Json | undefined): string[] {
  if (Array.isArray(value) || isBranch(value)) return Object.values(value).flatMap(leavesOf);
  return value === undefined || value === null || value === "" ? [] : [String(value)];
}
