import { fileURLToPath } from "node:url";
import { withSlashes } from "@culprit/engine/paths";

/** Our wrappers and Node's loader put some twenty frames between a `require` and its read. */
const FRAMES = 32;
/** They read for somebody else. */
const GO_BETWEENS = /\/node_modules\/(graceful-fs|fs-extra|jsonfile|universalify)\//;
const BUNDLER =
  /\/node_modules\/(webpack|webpack-cli|webpack-dev-(server|middleware)|enhanced-resolve|watchpack|loader-runner|tapable|schema-utils|@rspack\/[^/]+)\//;
/** The bundler's own plugins that read on the config's behalf. */
const FOR_THE_CONFIG = /\/(Environment|Dotenv)Plugin\.js$/;

/* oxlint-disable typescript/unbound-method -- prepareStackTrace is only put back */
function filesOnStack(): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.stackTraceLimit = FRAMES;
    Error.prepareStackTrace = (_error, sites) => sites.map((site) => site.getFileName() ?? "");
    return new Error().stack as unknown as string[];
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export const isBundlerCode = (file: string): boolean => BUNDLER.test(withSlashes(file));

/** The file whose code is reading now. Undefined for the bundler itself, which keeps track of its own reads. */
export function caller(): string | undefined {
  const [own, ...files] = filesOnStack();
  const file = files.find(
    (each) => each && each !== own && !each.startsWith("node:") && !GO_BETWEENS.test(withSlashes(each)),
  );
  if (file === undefined || (isBundlerCode(file) && !FOR_THE_CONFIG.test(withSlashes(file)))) return undefined;
  return file.startsWith("file:") ? fileURLToPath(file) : file;
}
