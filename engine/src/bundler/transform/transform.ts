import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import type { AsyncKind } from "../../graph/request.ts";
import { parsePluginList, pluginListInput } from "../../inputs/plugin-list.ts";
import { checkSizeToParse } from "../../inputs/refusals.ts";
import { parseConfig } from "../../keys/formats.ts";
import { builtInsFor } from "../../plugins/built-in/select.ts";
import { BuildError } from "../../system/diagnostics.ts";
import { lostInValue } from "../../system/encoding.ts";
import { decodeText } from "../../system/files.ts";
import { isInstalled } from "../../system/paths.ts";
import { dependOnToolchain } from "../config/toolchain.ts";
import { type Compiled, compiled, isAsset, isScript, type Source, splitVariant } from "./compiled.ts";
import { isUnmentionedDefine } from "./defines.ts";
import { sourceText } from "./text.ts";

const TEXT_TYPES = /^\.(html|json|css|s[ac]ss|less)$/;

/** Compiles one module. It never resolves an import, so one that now leads elsewhere does not recompile it. */
export const transformRequest: AsyncKind<Compiled> = {
  name: "transform",
  role: "compile",
  moduleOf: (key) => splitVariant(key).file,
  excuses: isUnmentionedDefine,
  async run(key, context) {
    const { file, variant } = splitVariant(key);
    const content = context.bytes(file);
    dependOnToolchain(context);
    if (!content) throw new BuildError({ file, message: "The file was removed during the build." });
    if (variant === undefined) return compileFile(context, file, content);
    if (variant === "url") return compiled(context, "asset", content);
    const text = sourceText(context, file, content);
    if (variant === "raw") return compiled(context, "js", `export default ${JSON.stringify(text)};`);
    const { inlineScript } = await import("./html.ts");
    return compile(context, { file, text: inlineScript(text, Number(variant.split("=")[1])) }, ".js");
  },
};

/** The user's plugins come first, then the built-in ones. */
async function compileFile(context: Context, file: string, content: Buffer): Promise<Compiled> {
  const extension = posix.extname(file).toLowerCase();
  const plugins = [...parsePluginList(context.read(pluginListInput, file)), ...builtInsFor(context, file)];
  if (plugins.length === 0 && isAsset(file)) return compiled(context, "asset", content);
  checkSizeToParse(file, content);
  // A plugin may be given an image, or anything else that was never text.
  const isText = isScript(extension) || TEXT_TYPES.test(extension);
  const source = { file, text: isText ? sourceText(context, file, content) : decodeText(content) };
  const made =
    plugins.length > 0 && (await (await import("../../plugins/apply.ts")).applyPlugins(context, source, plugins));
  if (!made) return isAsset(file) ? compiled(context, "asset", content) : compile(context, source, extension);
  const implied = isScript(extension) || [".css", ".html", ".json"].includes(extension) ? extension : ".js";
  return compile(context, made, made.loader ? `.${made.loader}` : implied);
}

async function compile(context: Context, source: Source, extension: string): Promise<Compiled> {
  if (isScript(extension)) return (await import("./script.ts")).compileScript(context, source, extension);
  if (extension === ".css") return (await import("./style.ts")).compileStyle(context, source);
  if (extension === ".html") return (await import("./html.ts")).compileHtml(context, source);
  if (extension === ".json") return compileJson(context, source);
  throw new BuildError({
    file: source.file,
    message: `Nothing compiles ${extension || "such"} files. Add a plugin for them, or import the file with ?raw or ?url after its name.`,
  });
}

function compileJson(context: Context, { file, text }: Source): Compiled {
  // An empty config means no settings, but empty data is a save or a download that failed.
  if (text.trim() === "")
    throw new BuildError({ file, message: "It is empty, which is not valid JSON. Write {} in it." });
  return compiled(context, "json", JSON.stringify(parseConfig(file, text)));
}

/** One named export of a JSON file, so that its other keys reach neither the output nor the cache. */
export const jsonKeyRequest: AsyncKind<{ code?: string; bytes: number }> = {
  name: "json-key",
  role: "compile",
  moduleOf: (key) => (JSON.parse(key) as [string, string])[0],
  async run(key, context) {
    const [file, name] = JSON.parse(key) as [string, string];
    dependOnToolchain(context);
    const text: string | undefined = JSON.stringify(context.key(file, [name]));
    const lost = isInstalled(file) ? undefined : lostInValue(`The key "${name}"`, text, file);
    if (lost) context.warn(lost);
    return text === undefined ? { bytes: 0 } : { code: context.putBlob(text), bytes: text.length };
  },
};
