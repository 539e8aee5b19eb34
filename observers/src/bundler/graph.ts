import { recordableSources } from "@culprit/engine/keys";
import { append, byText, distinctBy, groupBy, sumOf } from "@culprit/engine/lists";
import type { Cause, Graph, GraphModule, GraphRequest, Read, Rerun, Snapshot } from "@culprit/engine/model";
import { installedPackageOf, isInstalled } from "@culprit/engine/system";
import { otherFilesIn, readOf } from "../record/reads.ts";
import type { Build, BuiltModule } from "./build.ts";
import { patternOf } from "./causes/files.ts";
import { cameOutSame, formerSelf, RESOLVING_KEYS } from "./causes/newcomers.ts";
import { toolFolders } from "./causes/packages.ts";
import { outputName } from "./outputs.ts";

/** What drops the whole cache. Every module needs it. */
const CACHE_REQUEST = "check build dependencies";
const LINK_REQUEST = "link";

const compileId = (file: string): string => `compile ${file}`;
const resolveId = (manifest: string): string => `resolve under ${manifest}`;
const option = (...path: string[]): Read => ({ kind: "option", path, depth: "value" });
const key = (file: string, name: string): Read => ({ kind: "key", file, path: [name], depth: "value" });
const distinct = (reads: Read[]): Read[] => distinctBy(reads, (read) => JSON.stringify(read));

/** The tool may hold one file as several modules. The record goes by file. */
function byFile(modules: Iterable<BuiltModule>): Map<string, BuiltModule[]> {
  return groupBy(modules, ({ file }) => file);
}

export function graphOf(build: Build): Graph {
  const modules: GraphModule[] = [];
  const requests: GraphRequest[] = [];
  const manifests = new Set<string>();
  for (const [file, parts] of byFile(build.modules.values())) {
    const imports = [
      ...new Set(parts.flatMap((part) => part.imports.map((id) => build.modules.get(id)?.file ?? file))),
    ];
    const manifest = imports.length === 0 || isInstalled(file) ? undefined : build.disk.manifestOf(file);
    if (manifest) manifests.add(manifest);
    modules.push({
      path: file,
      imports: imports.filter((other) => other !== file),
      requests: [compileId(file), ...(manifest ? [resolveId(manifest)] : [])],
      outputs: [...new Set(parts.flatMap(({ notes }) => notes.outputs))].map((output) => outputName(build, output)),
      bytes: Math.max(...parts.map(({ notes }) => Math.round(notes.bytes))),
      ms: Math.round(sumOf(parts, ({ ms }) => ms) * 10) / 10,
      hash: build.now.files[file]?.hash || undefined,
      lfHash: build.now.files[file]?.lfHash,
      ...(parts.some(({ notes }) => notes.entry) && { entry: true }),
    });
    const reads = distinct(parts.flatMap((part) => readsOf(build, part)));
    requests.push({ id: compileId(file), role: "compile", module: file, reads, needs: [CACHE_REQUEST] });
  }
  const missing = build.now.missing.map((file): Read => ({ kind: "file", file, presenceOnly: true }));
  for (const manifest of manifests) {
    const folder = manifest.slice(0, -"package.json".length);
    const looked = missing.filter((read) => "file" in read && read.file.startsWith(folder));
    const reads = [...RESOLVING_KEYS.map((name) => key(manifest, name)), option("resolve"), ...looked];
    requests.push({ id: resolveId(manifest), role: "resolve", reads, needs: [] });
  }
  const linkReads = [
    ...["entry", "output", "optimization", "plugins", "devtool", "target"].map((name) => option(name)),
    ...[...manifests].flatMap((manifest) => ["sideEffects", "name", "browserslist"].map((name) => key(manifest, name))),
  ];
  requests.push(
    { id: CACHE_REQUEST, role: "settings", reads: readsOfCache(build), needs: [] },
    { id: LINK_REQUEST, role: "link", reads: linkReads, needs: [] },
  );
  return {
    modules: modules.sort(byText(({ path }) => path)),
    requests: requests.sort(byText(({ id }) => id)),
  };
}

function readOfPackage(build: Build, folder: string): Read {
  return {
    kind: toolFolders(build).has(folder) ? "tool" : "package",
    name: installedPackageOf(folder)?.name ?? folder,
  };
}

function readsOf(build: Build, module: BuiltModule): Read[] {
  const { file, depends, loaders, pattern } = module;
  const ofFile = (name: string): Read => {
    const installed = installedPackageOf(name);
    return installed ? readOfPackage(build, installed.folder) : { kind: "file", file: name };
  };
  const manifest = isInstalled(file) || !file.endsWith(".js") ? undefined : build.disk.manifestOf(file);
  const defines = build.now.options as { define?: Record<string, string> };
  const variables = depends.defines.flatMap((name) => build.now.madeFrom[defines.define?.[name] ?? ""] ?? []);
  return [
    pattern === undefined ? { kind: "file", file } : { kind: "glob", pattern: patternOf(module) },
    ...[...depends.files, ...depends.folders.flatMap((folder) => build.now.folders[folder] ?? [])].map(ofFile),
    ...depends.missing
      .filter((name) => !isInstalled(name))
      .map((name): Read => ({ kind: "file", file: name, presenceOnly: true })),
    ...loaders.flatMap((loader) => [
      ofFile(loader.file),
      ...(loader.optionsPath ? [option(...loader.optionsPath)] : []),
    ]),
    ...depends.defines.map((name) => option("define", name)),
    ...variables.map((name): Read => ({ kind: "env", name })),
    ...(manifest ? [key(manifest, "type")] : []),
  ];
}

function readsOfCache(build: Build): Read[] {
  const { files, packages } = build.now.buildDependencies;
  const { type } = build.notes.cache;
  const configs = type === "filesystem" && files.length > 0 ? [] : build.notes.configFiles.map(build.pathOf);
  return distinct([
    ...[...files, ...configs].map((file): Read => ({ kind: "file", file })),
    ...packages.filter((folder) => folder in build.now.packages).map((folder) => readOfPackage(build, folder)),
    option("cache"),
    { kind: "option", path: ["define"], depth: "names" },
  ]);
}

export function rerunsOf(build: Build, causes: Cause[]): Rerun[] {
  const indexes = new Map<string, number[]>();
  for (const [index, { modules }] of causes.entries()) for (const file of modules) append(indexes, file, index);
  const failed = new Set(build.notes.errors.map(({ file }) => file && build.pathOf(file)));
  const dropping = causes.findIndex(({ triggers }) => triggers);
  const reruns = Array.from(byFile(build.rebuilt), ([file, parts]): Rerun => {
    const own = indexes.get(file) ?? [];
    const isNew = parts.every((part) => !formerSelf(build, part));
    const isSame = parts.every((part) => cameOutSame(build, part));
    return {
      id: compileId(file),
      outcome: failed.has(file) ? "failed" : isNew ? "new" : isSame ? "same" : "changed",
      differed: isNew ? [] : own.flatMap((index) => (index === dropping ? [] : readOf(causes[index]))),
      via: own.includes(dropping) ? [CACHE_REQUEST] : [],
      causes: own,
    };
  });
  const differed = causes[dropping]?.triggers?.flatMap(readOf);
  if (differed) reruns.push({ id: CACHE_REQUEST, outcome: "changed", differed, via: [], causes: [dropping] });
  const linked = causes.flatMap(({ kind }, index) => (kind === "cache" && build.rebuilt.length === 0 ? [] : [index]));
  if (linked.length === 0) return reruns;
  const via = reruns.filter(({ id, outcome }) => id !== CACHE_REQUEST && outcome !== "same").map(({ id }) => id);
  const direct = causes.filter(({ modules }) => modules.length === 0).flatMap(readOf);
  const outcome = via.length + direct.length > 0 ? "changed" : "same";
  return [...reruns, { id: LINK_REQUEST, outcome, differed: direct, via, causes: linked }];
}

export function resultsOf(build: Build): Record<string, string> {
  const hashesOf = (parts: BuiltModule[]): string[] => parts.map(({ notes }) => notes.result).sort();
  return Object.fromEntries(
    Array.from(byFile(build.modules.values()), ([file, parts]) => [file, hashesOf(parts).join()]),
  );
}

export function snapshotOf(build: Build, graph: Graph): Snapshot {
  const { now, notes } = build;
  const versions = Object.entries(now.packages).map(([folder, { version }]) => [folder, version] as const);
  const tools = versions.filter(([folder]) => toolFolders(build).has(folder));
  return {
    files: now.values,
    options: now.options,
    optionsFile: notes.configFiles.map(build.pathOf)[0],
    env: now.env,
    tools: {
      ...Object.fromEntries(tools.map(([folder, version]) => [installedPackageOf(folder)?.name ?? folder, version])),
      [notes.tool]: notes.version,
    },
    packages: Object.fromEntries(versions),
    sources: recordableSources(otherFilesIn(graph), now.values, (file) => now.files[file]),
    madeFrom: now.madeFrom,
  };
}
