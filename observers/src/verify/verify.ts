import fs from "node:fs";
import { append } from "@culprit/engine/lists";
import type { Verification } from "@culprit/engine/model";
import { digest, ifThere, QuestionError, toSystemPath } from "@culprit/engine/system";
import { MEMORY_FOLDER } from "../messages.ts";
import { tryNotes } from "../record/keep.ts";
import { rememberedPlaces } from "../record/memory.ts";
import { listFiles } from "../record/stamps.ts";
import type { CommandSettings } from "../run/command.ts";
import { runAndListen, withoutRepeats } from "../run/listen.ts";
import { describeUnobserved } from "../run/unobserved.ts";
import { differingOutputs, judge, type Trial } from "./compare.ts";
import { putBackAfterKill, Safekeeping } from "./safekeeping.ts";

/** Kept safe beside those that earlier builds have shown, since this command may be new to us. */
const USUAL_OUTPUT = "dist";
const USUAL_CACHES = [
  "node_modules/.cache/webpack",
  "node_modules/.cache/rspack",
  ".parcel-cache",
  "node_modules/.vite",
  ".turbo",
];

type Round = "warm" | "cold" | "cold again";

export interface VerifySettings extends CommandSettings {
  /** Needed, since nothing can be put back until all of the command has stopped. */
  signal: AbortSignal;
  onRound?: (round: Round) => void;
  onRemark?: (text: string) => void;
}

/**
 * Runs the user's build from its cache and from none, and compares the output.
 * Invariant: it leaves no trace. The cache is put back, so no build of it may enter the history or the memory.
 */
export async function verifyCommand(settings: VerifySettings): Promise<Verification> {
  const { root } = settings;
  const { say } = withoutRepeats(settings.onRemark);
  putBackAfterKill(root, say);
  const safekeeping = new Safekeeping(root);
  const made = [MEMORY_FOLDER, ...USUAL_CACHES];
  const build = async (round: Round): Promise<Trial> => {
    const trial = await tryBuild({ ...settings, onRemark: say }, round);
    made.push(...cachesOf(trial), ...filesOf(trial));
    return trial;
  };
  try {
    const remembered = rememberedPlaces(root, (place) => safekeeping.canKeep(place));
    made.push(...remembered.flatMap(({ caches }) => caches));
    safekeeping.keep([...made, USUAL_OUTPUT, ...remembered.flatMap(({ outputs }) => outputs)]);
    return await compareBuilds({ ...settings, onRemark: say }, safekeeping, build);
  } finally {
    safekeeping.putBack(made, say);
  }
}

async function compareBuilds(
  settings: VerifySettings,
  safekeeping: Safekeeping,
  build: (round: Round) => Promise<Trial>,
): Promise<Verification> {
  const { root, command, onRemark } = settings;
  const warm = await build("warm");
  const record = (warm.builds.findLast((each) => each.record.stale.length > 0) ?? warm.builds.at(-1))?.record;
  if (!record) {
    throw new QuestionError(
      warm.passed ? describeUnobserved(root, command) : "The command failed before any build, so nothing was compared.",
    );
  }
  const caches = cachesOf(warm);
  const written = filesOf(warm);
  const folders = warm.builds.flatMap(({ account }) => account.places.outputs);
  const places = [...caches, ...folders, ...written].filter((place) => safekeeping.canKeep(place));
  const exposed = places.find((place) => !safekeeping.holds(place));
  if (exposed !== undefined)
    onRemark?.(`No earlier build had shown ${exposed}, so it keeps what the warm build wrote.`);
  safekeeping.keep(places);
  if (warm.passed && caches.length === 0) {
    throw new QuestionError(`${record.tool} keeps no cache on disk in this build, so there is nothing to verify.`);
  }

  const buildCold = async (round: Round): Promise<Trial> => {
    // Not the output folders: they may hold sources too.
    for (const place of [...caches, ...written]) if (safekeeping.holds(place)) clear(toSystemPath(root, place));
    return build(round);
  };
  const cold = await buildCold("cold");
  if (!warm.passed && !cold.passed) return { status: "failed", record, outputs: [], suspects: [] };
  if (cold.passed && cold.builds.every(({ record: { modules } }) => modules.rebuilt.length === 0)) {
    throw new QuestionError(`${record.tool} built nothing with its cache removed. Turn off its remote cache.`);
  }
  if (warm.passed && cold.passed && differingOutputs(warm, cold).length === 0) {
    if (written.length === 0) throw new QuestionError("The build wrote no output, so there was nothing to compare.");
    return { status: "ok", record, outputs: [], suspects: [], compared: written.length };
  }
  return { ...judge(warm, cold, await buildCold("cold again")), record };
}

function cachesOf({ builds }: Trial): string[] {
  return builds.flatMap(({ account }) => account.places.caches);
}

function filesOf({ outputs }: Trial): string[] {
  return [...outputs.values()].flat().map(({ file }) => file);
}

/** A link stays, and one to a folder keeps an empty folder to lead to. */
function clear(place: string): void {
  const real = ifThere(() => fs.realpathSync(place));
  if (real === undefined) return;
  const isLinkedFolder = fs.lstatSync(place).isSymbolicLink() && fs.statSync(real).isDirectory();
  fs.rmSync(real, { recursive: true, force: true });
  if (isLinkedFolder) fs.mkdirSync(real);
}

async function tryBuild(settings: VerifySettings, round: Round): Promise<Trial> {
  const { root, signal, onRound, onRemark = () => {} } = settings;
  onRound?.(round);
  const builds: Trial["builds"] = [];
  const { status } = await runAndListen(
    { ...settings, isTrial: true },
    { onNotes: async (tool, notes) => void builds.push(await tryNotes(root, tool, notes, round === "warm")), onRemark },
  );
  signal.throwIfAborted();
  const passed = status === 0 && builds.every(({ record }) => record.status === "ok");
  return { passed, builds, outputs: outputsOf(root, builds) };
}

/** The tool's own list; or for a tool that gives none, all that lies in its output folders. */
function outputsOf(root: string, builds: Trial["builds"]): Trial["outputs"] {
  const names = new Map<string, string>();
  for (const { account } of builds) {
    const listed = account.outputs.filter(({ change }) => change !== "removed");
    for (const { file, name } of listed) names.set(file, name);
    if (listed.length > 0 || account.status === "failed") continue;
    const folders = account.places.outputs.filter((place) => !/^\.\.?(\/\.\.)*$/.test(place));
    for (const file of folders.flatMap((folder) => listFiles(root, folder))) names.set(file, file);
  }
  const recorded = new Map(builds.flatMap(({ account }) => account.outputs.map(({ file, hash }) => [file, hash])));
  const outputs: Trial["outputs"] = new Map();
  for (const [file, name] of [...names].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const hash = ifThere(() => digest(fs.readFileSync(toSystemPath(root, file)))) ?? recorded.get(file);
    append(outputs, name, { file, hash });
  }
  return outputs;
}
