import * as z from "zod";
import { parseAddress, URL_FORM } from "./remote.ts";

const texts = z.array(z.string());
const size = z.string().regex(/^\d+(\.\d+)? ?[KMGkmg]?[Bb]$/, 'expected a size such as "500MB"');
const remoteUrl = z.string().refine((url) => parseAddress(url) !== undefined, `expected ${URL_FORM}`);

/** Culprit's options. The JSON Schema that editors complete from is made from this. */
export const optionsSchema = z
  .strictObject({
    $schema: z.string(),
    entries: texts.describe("Where the app starts: HTML pages, scripts or stylesheets."),
    platform: z.enum(["browser", "node"]).describe("Where the output runs. It is ES modules on both."),
    define: z
      .record(z.string(), z.string())
      .describe('Names to replace, each with JSON text or another name: "\\"/v1\\"".'),
    alias: z
      .record(z.string(), z.union([z.string(), z.literal(false)]))
      .describe("Imports to send elsewhere; false for an empty module."),
    external: texts.describe("Imports to leave as they are. One * may stand for any text."),
    conditions: texts.describe('More conditions for "exports" and "imports" in package.json.'),
    minify: z.boolean().describe("Default: on in production."),
    joinModules: z.boolean().describe("Off, development links with esbuild as production does, which is slower."),
    sourceMap: z.boolean().describe("Write a source map beside each script and stylesheet."),
    publicPath: z.string().describe("The URL at which the output folder is served."),
    plugins: z
      .array(
        z.strictObject({
          use: z.string().describe("The plugin's module: a path or a package."),
          include: z.union([z.string(), texts]).optional().describe("Globs of the modules that it transforms."),
          options: z.json().optional().describe("Given to it as build.pluginOptions."),
        }),
      )
      .describe("Transforms to run on modules, in order."),
    pluginTimeout: z
      .number()
      .positive()
      .describe("Milliseconds that a plugin may take for one module. Default: 120000."),
    featureFlags: z
      .looseObject({
        granularOptionInvalidation: z
          .boolean()
          .describe("Off, a read of an option depends on its whole top-level option."),
        configKeyInvalidation: z.boolean().describe("Off, a read of a key depends on its whole file."),
      })
      .partial()
      .describe("Culprit's flags, and any of your own for plugins to read."),
    instanceId: z.string().describe("A label for this run. It never invalidates anything."),
    optionInvalidation: z
      .strictObject({
        blocklist: texts.describe('Options whose changes invalidate nothing, such as "featureFlags.metrics.*".'),
        trackMetrics: z.boolean().describe("Count each option's invalidations, made and skipped."),
      })
      .partial(),
    cache: z
      .strictObject({
        version: z.string().describe("Change it to compile everything again."),
        strategy: z.enum(["content", "timestamp"]).describe("With timestamp, any change of a file's stat counts."),
        maxSize: size.describe("Past it, results that the last build did not use are evicted."),
        buildDependencies: texts.describe("Files or globs whose change compiles everything again."),
        remote: z
          .union(
            [
              remoteUrl,
              z
                .strictObject({
                  url: remoteUrl.describe("CULPRIT_REMOTE_CACHE goes over it."),
                  write: z.boolean().describe("Send what is compiled here. Default: only where CI is set."),
                  ttlDays: z.number().positive().max(3650).describe("How long an unused entry lives. Default: 14."),
                  timeout: z.number().positive().describe("Milliseconds to wait for an answer. Default: 2000."),
                })
                .partial(),
            ],
            "expected a URL, or an object with any of url (text), write (true or false), ttlDays and timeout (numbers)",
          )
          .describe("A Valkey or Redis server on which machines share compiled modules."),
      })
      .partial(),
    history: z
      .strictObject({
        maxBuilds: z.int().min(2).describe("Past it, the oldest builds are deleted from the history. Default: 500."),
        maxSize: size.describe('The same, for the room that the history takes on disk. Default: "200MB".'),
      })
      .partial(),
    revealEnv: texts.describe("Variables whose values a record may hold in clear."),
  })
  .partial();

export function optionsJsonSchema(): object {
  // Draft 7 is the newest that VS Code supports in full; the other two fields are its own.
  const schema = z.toJSONSchema(optionsSchema.meta({ title: "Culprit options" }), { io: "input", target: "draft-7" });
  return { ...schema, allowComments: true, allowTrailingCommas: true };
}
