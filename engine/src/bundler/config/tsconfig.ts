import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import type { SyncKind } from "../../graph/request.ts";
import { escapeGlob, picomatch } from "../../inputs/glob.ts";
import type { Json, JsonObject, KeyPath } from "../../model/index.ts";
import { BuildError } from "../../system/diagnostics.ts";
import { isInstalled } from "../../system/paths.ts";
import { installedFolders, isRelative, locateFile, nearest, splitSpecifier } from "../resolve/locate.ts";
import { mappedTarget } from "../resolve/package-maps.ts";
import { bestPattern, fillPattern } from "../resolve/patterns.ts";

const textsIn = (value: Json | undefined): string[] => [value].flat().filter((item) => typeof item === "string");

/** A tsconfig and all that it extends, the strongest first. */
const chainRequest: SyncKind<string[]> = {
  name: "tsconfig-chain",
  role: "settings",
  run(file, context) {
    const bases = textsIn(context.key(file, ["extends"])).map((specifier) => {
      const base = baseOf(context, specifier, posix.dirname(file));
      if (base) return base;
      throw new BuildError({
        file,
        message: `It extends "${specifier}", which does not exist. Install or correct it.`,
      });
    });
    return [file, ...bases.reverse().flatMap((base) => context.need(chainRequest, base))];
  },
};

function baseOf(context: Context, specifier: string, folder: string): string | undefined {
  const configAt = (path: string): string | undefined =>
    locateFile(context, path) ??
    locateFile(context, `${path}.json`) ??
    locateFile(context, posix.join(path, "tsconfig.json"));
  if (isRelative(specifier) || posix.isAbsolute(specifier)) return configAt(context.pathFrom(folder, specifier));
  const { name, subpath } = splitSpecifier(specifier);
  for (const packageFolder of installedFolders(context, name, folder)) {
    const exported = mappedTarget(context, posix.join(packageFolder, "package.json"), "exports", subpath, "require");
    const base = configAt(context.pathFrom(packageFolder, exported?.endsWith(".json") ? exported : subpath));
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

/** The tsconfig for a folder's files: the nearest, or the one of its `references` that covers the folder. */
const governingRequest: SyncKind<string | null> = {
  name: "tsconfig-of",
  role: "settings",
  run(folder, context) {
    const file = nearest(context, "tsconfig.json", folder) ?? nearest(context, "jsconfig.json", folder);
    if (!file) return null;
    for (const index of context.keyNames(file, ["references"])) {
      const [path] = textsIn(context.key(file, ["references", index, "path"]));
      const referenced = path === undefined ? undefined : baseOf(context, `./${path}`, posix.dirname(file));
      if (referenced && covers(context, referenced, folder)) return referenced;
    }
    return file;
  },
};

function covers(context: Context, tsconfig: string, folder: string): boolean {
  const owner = ownerOf(context, tsconfig, ["include"]) ?? ownerOf(context, tsconfig, ["files"]);
  const base = posix.dirname(owner ?? tsconfig);
  const inside = posix.relative(
    context.systemPath(base).replaceAll("\\", "/"),
    context.systemPath(folder).replaceAll("\\", "/"),
  );
  const patterns = owner ? textsIn(context.key(owner, ["include"])) : ["."];
  return patterns.some((pattern) => {
    const glob = posix.normalize(pattern.includes("*") ? pattern : `${escapeGlob(pattern)}/**`);
    return [".ts", ".tsx"].some((extension) => picomatch().isMatch(posix.join(inside, `any${extension}`), glob));
  });
}

function tsconfigOf(context: Context, folder: string): string | undefined {
  return isInstalled(`${folder}/`) ? undefined : (context.need(governingRequest, folder) ?? undefined);
}

/** Only what changes esbuild's output, with defaults filled in, so that saying a default aloud rebuilds nothing. */
const typescriptRequest: SyncKind<JsonObject> = {
  name: "typescript-settings",
  role: "settings",
  run(tsconfig, context) {
    const option = (name: string): Json | undefined => compilerOption(context, tsconfig, name);
    const isBeforeClassFields = (): boolean => /^es([356]|201\d|202[01])$/i.test(textsIn(option("target")).join());
    return {
      experimentalDecorators: option("experimentalDecorators") === true,
      useDefineForClassFields: option("useDefineForClassFields") ?? !isBeforeClassFields(),
      verbatimModuleSyntax: option("verbatimModuleSyntax") === true,
      preserveValueImports: option("preserveValueImports") === true,
    };
  },
};

const AUTOMATIC_JSX = { jsx: "react-jsx", jsxImportSource: "react" };

const jsxRequest: SyncKind<JsonObject> = {
  name: "jsx-settings",
  role: "settings",
  run(tsconfig, context): JsonObject {
    const option = (name: string): Json | undefined => compilerOption(context, tsconfig, name);
    const jsx = textsIn(option("jsx")).join().toLowerCase();
    if (jsx === "react" || (!jsx.startsWith("react-jsx") && option("jsxFactory") !== undefined)) {
      return {
        jsx: "react",
        jsxFactory: option("jsxFactory") ?? "React.createElement",
        jsxFragmentFactory: option("jsxFragmentFactory") ?? "React.Fragment",
      };
    }
    // `preserve` leaves JSX to the bundler, which is us.
    return { ...AUTOMATIC_JSX, jsxImportSource: option("jsxImportSource") ?? AUTOMATIC_JSX.jsxImportSource };
  },
};

export function compilerOptionsFor(
  context: Context,
  folder: string,
  uses: { types: boolean; jsx: boolean },
): JsonObject {
  const tsconfig = uses.types || uses.jsx ? tsconfigOf(context, folder) : undefined;
  return {
    ...(uses.types && tsconfig && context.need(typescriptRequest, tsconfig)),
    ...(uses.jsx && (tsconfig ? context.need(jsxRequest, tsconfig) : AUTOMATIC_JSX)),
  };
}

/** The paths that `paths` and `baseUrl` offer for a bare specifier, in order. */
export function mappedByTsconfig(context: Context, specifier: string, folder: string): string[] {
  const tsconfig = tsconfigOf(context, folder);
  if (!tsconfig) return [];
  const pathFrom = (base: string, path: string): string =>
    path.startsWith("${configDir}")
      ? context.pathFrom(posix.dirname(tsconfig), path.replace("${configDir}", "."))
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
