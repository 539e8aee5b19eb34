import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import type { SyncKind } from "../../graph/request.ts";
import { escapeGlob, picomatch } from "../../inputs/glob.ts";
import type { Json, JsonObject, KeyPath } from "../../model/index.ts";
import { isAbsolutePath, isInstalled } from "../../system/paths.ts";
import {
  installedFolders,
  isRelative,
  locateFile,
  nearest,
  nearestOf,
  pathInside,
  splitSpecifier,
} from "../resolve/locate.ts";
import { mappedTarget } from "../resolve/package-maps.ts";
import { bestPattern, fillPattern } from "../resolve/patterns.ts";
import { errorAtKey } from "./key-error.ts";

/** Stands for the folder of the tsconfig that does the extending. */
const CONFIG_DIR = "${configDir}";

const textsIn = (value: Json | undefined): string[] => [value].flat().filter((item) => typeof item === "string");

/** A tsconfig and all that it extends, the strongest first. */
const chainRequest: SyncKind<string[]> = {
  name: "tsconfig-chain",
  role: "settings",
  run: (file, context) => chainOf(context, file, []),
};

function chainOf(context: Context, file: string, heirs: string[]): string[] {
  const bases = textsIn(context.key(file, ["extends"])).map((specifier) => {
    const base = baseOf(context, specifier, posix.dirname(file));
    if (base && base !== file && !heirs.includes(base)) return base;
    const fault = base ? "leads back to this file. Break the loop" : "does not exist. Install or correct it";
    throw errorAtKey(context, file, ["extends"], `It extends "${specifier}", which ${fault}.`);
  });
  return [file, ...bases.reverse().flatMap((base) => chainOf(context, base, [...heirs, file]))];
}

function baseOf(context: Context, specifier: string, folder: string): string | undefined {
  const configAt = (path: string): string | undefined =>
    locateFile(context, path) ??
    locateFile(context, `${path}.json`) ??
    locateFile(context, posix.join(path, "tsconfig.json"));
  if (isRelative(specifier) || isAbsolutePath(specifier)) return configAt(context.pathFrom(folder, specifier));
  const { name, subpath } = splitSpecifier(specifier);
  for (const packageFolder of installedFolders(context, name, folder)) {
    const manifest = posix.join(packageFolder, "package.json");
    const exported = mappedTarget(context, manifest, "exports", subpath, "require");
    const [named = subpath] = subpath === "." ? textsIn(context.key(manifest, ["tsconfig"])) : [];
    const base = configAt(context.pathFrom(packageFolder, exported?.endsWith(".json") ? exported : named));
    if (base) return base;
  }
  return undefined;
}

/** The first file of the chain that sets a key. Those behind it are not read. */
function ownerOf(context: Context, tsconfig: string, path: KeyPath): string | undefined {
  return context.need(chainRequest, tsconfig).find((file) => context.key(file, path, "shape") !== undefined);
}

function compilerOption(context: Context, tsconfig: string, name: string): Json | undefined {
  const owner = ownerOf(context, tsconfig, ["compilerOptions", name]);
  return owner && (context.key(owner, ["compilerOptions", name], "shape") ?? undefined);
}

/** The tsconfig for a folder's files: the nearest, or else the one of its `references` that covers the folder. */
const governingRequest: SyncKind<string | null> = {
  name: "tsconfig-of",
  role: "settings",
  run(folder, context) {
    const file = nearestOf(
      context,
      ["tsconfig.json", "jsconfig.json"].map((name) => nearest(context, name, folder)),
    );
    if (!file) return null;
    const references = context.keyNames(file, ["references"]);
    if (references.length === 0 || covers(context, file, folder)) return file;
    for (const index of references) {
      const [path] = textsIn(context.key(file, ["references", index, "path"]));
      const referenced = path === undefined ? undefined : baseOf(context, `./${path}`, posix.dirname(file));
      if (referenced && covers(context, referenced, folder)) return referenced;
    }
    return file;
  },
};

function covers(context: Context, tsconfig: string, folder: string): boolean {
  const matches = (owner: string, patterns: string[]): boolean =>
    patterns.some((pattern) => {
      const base = posix.dirname(pattern.startsWith(CONFIG_DIR) ? tsconfig : owner);
      const written = pattern.replace(CONFIG_DIR, ".");
      const glob = posix.normalize(written.includes("*") ? written : `${escapeGlob(written)}/**`);
      const inside = pathInside(context, base, folder);
      return ["ts", "tsx", "js", "jsx"].some((type) => picomatch().isMatch(posix.join(inside, `any.${type}`), glob));
    });
  const isListed = (key: string): boolean | undefined => {
    const owner = ownerOf(context, tsconfig, [key]);
    return owner === undefined ? undefined : matches(owner, textsIn(context.key(owner, [key])));
  };
  const isIncluded = isListed("include") ?? (!ownerOf(context, tsconfig, ["files"]) && matches(tsconfig, ["."]));
  return isIncluded && !isListed("exclude");
}

function tsconfigOf(context: Context, folder: string): string | undefined {
  return isInstalled(`${folder}/`) ? undefined : (context.need(governingRequest, folder) ?? undefined);
}

/** Reads the options that hold in a folder. Compiling never learns which file set them, so moving them costs nothing. */
function optionsIn(context: Context, folder: string): (name: string) => Json | undefined {
  const tsconfig = tsconfigOf(context, folder);
  return (name) => (tsconfig === undefined ? undefined : compilerOption(context, tsconfig, name));
}

/** Only what changes esbuild's output, with defaults filled in, so that saying a default aloud rebuilds nothing. */
const typescriptRequest: SyncKind<JsonObject> = {
  name: "typescript-settings",
  role: "settings",
  run(folder, context) {
    const option = optionsIn(context, folder);
    const isBeforeClassFields = (): boolean => /^es([356]|201\d|202[01])$/i.test(textsIn(option("target")).join());
    return {
      experimentalDecorators: option("experimentalDecorators") === true,
      useDefineForClassFields: option("useDefineForClassFields") ?? !isBeforeClassFields(),
      verbatimModuleSyntax: option("verbatimModuleSyntax") === true,
      preserveValueImports: option("preserveValueImports") === true,
    };
  },
};

const jsxRequest: SyncKind<JsonObject> = {
  name: "jsx-settings",
  role: "settings",
  run(folder, context): JsonObject {
    const option = optionsIn(context, folder);
    const jsx = textsIn(option("jsx")).join().toLowerCase();
    if (jsx === "react" || (!jsx.startsWith("react-jsx") && option("jsxFactory") !== undefined)) {
      return {
        jsx: "react",
        jsxFactory: option("jsxFactory") ?? "React.createElement",
        jsxFragmentFactory: option("jsxFragmentFactory") ?? "React.Fragment",
      };
    }
    // `preserve` leaves JSX to the bundler, which is us.
    return { jsx: "react-jsx", jsxImportSource: option("jsxImportSource") ?? "react" };
  },
};

export function compilerOptionsFor(
  context: Context,
  folder: string,
  uses: { types: boolean; jsx: boolean },
): JsonObject {
  return {
    ...(uses.types && context.need(typescriptRequest, folder)),
    ...(uses.jsx && context.need(jsxRequest, folder)),
  };
}

/** The paths that `paths` and `baseUrl` offer for a bare specifier, in order. */
export function mappedByTsconfig(context: Context, specifier: string, folder: string): string[] {
  const tsconfig = tsconfigOf(context, folder);
  if (!tsconfig) return [];
  const pathFrom = (base: string, path: string): string =>
    path.startsWith(CONFIG_DIR)
      ? context.pathFrom(posix.dirname(tsconfig), path.replace(CONFIG_DIR, "."))
      : context.pathFrom(base, path);
  const baseOwner = ownerOf(context, tsconfig, ["compilerOptions", "baseUrl"]);
  const [baseUrl] = baseOwner
    ? textsIn(compilerOption(context, tsconfig, "baseUrl")).map((path) => pathFrom(posix.dirname(baseOwner), path))
    : [];
  const fromBase = baseUrl === undefined ? [] : [context.pathFrom(baseUrl, specifier)];

  const paths = ["compilerOptions", "paths"];
  const owner = ownerOf(context, tsconfig, paths);
  if (!owner) return fromBase;
  const isExact = context.key(owner, [...paths, specifier]) !== undefined;
  const match = isExact ? { pattern: specifier, rest: "" } : bestPattern(context.keyNames(owner, paths), specifier);
  if (!match) return fromBase;
  const targets = textsIn(context.key(owner, [...paths, match.pattern])).filter((target) => !target.endsWith(".d.ts"));
  return [
    ...targets.map((target) => pathFrom(baseUrl ?? posix.dirname(owner), fillPattern(target, match.rest))),
    ...fromBase,
  ];
}

export const tsconfigRequests = [chainRequest, governingRequest, typescriptRequest, jsxRequest];
