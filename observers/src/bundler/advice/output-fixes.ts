import { type Download, isDragged, type OutputAdvice, valueAt } from "@culprit/engine/model";
import type { Bundled } from "../../record/downloads.ts";
import type { Build } from "../build.ts";

/** Ids of these kinds count modules or chunks, so one more moves the others. */
const COUNTING = new Set<unknown>(["natural", "size", "total-size"]);
const BUILD_HASH = /\[(full)?hash\b/;

/** The settings that made a visitor download more than what changed. Each is named only in a build where it applied. */
export function adviseOnOutputs(
  { notes, pathOf }: Build,
  downloads: Download[],
  files: Bundled["files"],
): OutputAdvice[] {
  const option = (...path: string[]) => valueAt(notes.options, path);
  const roles = new Map(notes.outputs.map(({ file, role }) => [pathOf(file), role]));
  const counting = ["moduleIds", "chunkIds"].filter((key) => COUNTING.has(option("optimization", key)));
  const hasBuildHash = ["filename", "chunkFilename"].some((key) =>
    BUILD_HASH.test(JSON.stringify(option("output", key) ?? "")),
  );
  const isLazy = new Set(notes.outputs.flatMap(({ file, entry }) => (entry === undefined ? pathOf(file) : [])));
  const advise = (
    kind: OutputAdvice["kind"],
    applies: (download: Download) => boolean,
    fix: string,
  ): OutputAdvice[] => {
    const outputs = downloads.filter(applies).map(({ name }) => name);
    return outputs.length > 0 ? [{ kind, outputs, fix }] : [];
  };
  return [
    ...advise(
      "unstable-ids",
      ({ reason }) => reason === "ids" && counting.length > 0,
      `Set ${counting.map((key) => `optimization.${key}`).join(" and ")} to "deterministic".`,
    ),
    ...advise(
      "runtime",
      ({ file, via = [] }) =>
        roles.get(file) === "runtime" &&
        !option("optimization", "runtimeChunk") &&
        Boolean(files.get(file)?.modules.length) &&
        via.some((other) => isLazy.has(other) && /\.([cm]?js|css)$/.test(other)),
      'Set optimization.runtimeChunk to "single", which moves that list to a small file of its own.',
    ),
    ...advise(
      "build-hash",
      (download) => hasBuildHash && isDragged(download) && download.was !== undefined,
      "Use [contenthash] in output.filename and output.chunkFilename, in place of [fullhash] or [hash].",
    ),
    ...advise(
      "unnamed-chunks",
      ({ file }) => roles.get(file) === "unnamed",
      'Name each where it is imported, as in import(/* webpackChunkName: "cart" */ "./cart.js"), and have [name] in output.chunkFilename.',
    ),
  ];
}
