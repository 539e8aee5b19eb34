import type { Context } from "../../graph/context.ts";
import type { SyncKind } from "../../graph/request.ts";
import { fileInput } from "../../inputs/file.ts";
import type { Json } from "../../model/index.ts";

/** What every compiled result rests on, whatever its source. */
export const toolchainRequest: SyncKind<Json> = {
  name: "toolchain",
  role: "settings",
  run(_key, context) {
    const patterns = context.option(["cache", "buildDependencies"]) as string[];
    const files = patterns.flatMap((pattern) => context.glob(pattern));
    return {
      esbuild: context.tool("esbuild"),
      version: context.option(["cache", "version"]) ?? "",
      strategy: context.option(["cache", "strategy"]) ?? "",
      files: files.map((file) => [file, context.read(fileInput, file)]),
    };
  },
};

export function dependOnToolchain(context: Context): void {
  context.need(toolchainRequest, "project");
}
