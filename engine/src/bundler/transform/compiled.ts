import type { Context } from "../../graph/context.ts";

/** `url` is a file that is pointed at; `worker` the same, unless it turns out to be a script, which is then bundled. */
type ImportKind = "import" | "require" | "style" | "url" | "worker" | "entry";

export interface Import {
  specifier: string;
  kind: ImportKind;
  /** If it leads nowhere, that is left for the running code to deal with. */
  optional?: true;
  /** Of a JSON file: the only keys that are imported. */
  names?: string[];
}

/** A module after its transform. The large parts are blobs. */
export interface Compiled {
  /** How the link reads `code`. */
  loader: "js" | "ts" | "json" | "css" | "local-css" | "html" | "asset";
  code: string;
  map?: string;
  bytes: number;
  imports: Import[];
  commonJs?: true;
}

export interface Source {
  file: string;
  text: string;
  /** From a plugin's output back to the file. */
  map?: string;
}

export interface Script {
  code: string;
  /** Empty without source maps. */
  map: string;
}

export function compiled(
  context: Context,
  loader: Compiled["loader"],
  code: string | Buffer,
  imports: Import[] = [],
  map?: string,
): Compiled {
  return {
    loader,
    code: context.putBlob(code),
    ...(map && { map: context.putBlob(map) }),
    bytes: Buffer.byteLength(code),
    imports,
  };
}

/** A transform's key is a file's path, with one of these after it where the file is not taken as its name says. */
const VARIANT = /\?(raw|url|script=\d+)$/;

export function splitVariant(key: string): { file: string; variant?: string } {
  const match = VARIANT.exec(key);
  return match ? { file: key.slice(0, match.index), variant: match[1] } : { file: key };
}

export function isScript(file: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(file);
}

export function isAsset(file: string): boolean {
  return /\.(a?png|jpe?g|gif|svg|ico|webp|avif|bmp|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|flac|aac|opus|mov|m4a|vtt|pdf|txt|wasm|webmanifest)$/i.test(
    file,
  );
}

/** Not a file of the project: a URL with a scheme or a host, or only a fragment. */
export function isRemote(url: string): boolean {
  return /^([a-z][a-z\d+.-]+:|\/\/|#|$)/i.test(url);
}

/** Marks an import that the transform put in place of the first argument of `new URL(…, import.meta.url)`. */
export const URL_PREFIX = "culprit-url:";

/** In a compiled page: where the URL of its nth import goes, and where its scripts' stylesheets go. */
export const pageSlot = (index: number): string => `\0${index}\0`;
export const PAGE_STYLES = "\0styles\0";
