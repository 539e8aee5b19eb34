import fs from "node:fs";
import path from "node:path";
import { FileMoved } from "../inputs/disk.ts";
import type { BuildRecord, Forecast } from "../model/index.ts";
import type { BuildSettings } from "../settings.ts";
import { CacheFile } from "../store/cache-file.ts";
import { acquireLock } from "../store/lock.ts";
import { LostBlob } from "../store/store.ts";
import { ensureStateFolder, STATE_FOLDER } from "../system/files.ts";
import { QuestionError } from "../system/question-error.ts";
import { Clock } from "./clock.ts";
import { Resident } from "./resident.ts";
import { reuseLastBuild } from "./reuse.ts";
import { explainWriteFault, thrownBy } from "./saving.ts";
import { cacheFolder, type Lessons, openStore, projectRoot, Session } from "./session.ts";
import { type Table, TableCheck } from "./table.ts";

/** Builds a project, records the build in its history, and says why. A build that fails gives a failed record. */
export function build(settings: BuildSettings = {}): Promise<BuildRecord> {
  return buildWith(settings, new Resident());
}

/** @internal */
export interface Extras {
  /** The only paths that may have changed. Whoever gives them must look at the others after the build. */
  suspects?: ReadonlySet<string>;
  /** Sees the session before its store closes, and before another build may write. */
  inspect?: (session: Session, record: BuildRecord) => void;
}

/** @internal `resident` may be kept from one build to the next. */
export async function buildWith(
  settings: BuildSettings,
  resident: Resident,
  extras: Extras = {},
): Promise<BuildRecord> {
  const root = projectRoot(settings);
  const folder = path.join(root, STATE_FOLDER);
  // There are two locks to wait for, and one word of it will do.
  let tell = settings.onWait;
  const onWait = (pid: number): void => {
    tell?.(pid);
    tell = undefined;
  };
  // Whatever the cache folder, builds share the history and the lists of outputs.
  const lock = await acquireLock(path.join(folder, "locks"), { signal: settings.signal, onWait });
  try {
    // A refusal comes again where it matters.
    thrownBy(() => ensureStateFolder(root));
    return await inSession({ ...settings, onWait }, resident, { onlyLooks: false }, async (session) => {
      // Suspects are what has changed since this process's last build, and say nothing of any other's table.
      const isNext = extras.suspects && JSON.stringify(session.table?.paths) === JSON.stringify(resident.built);
      const record = await attempt(session, isNext ? extras.suspects : undefined);
      resident.built = session.latest?.table.paths;
      extras.inspect?.(session, record);
      return record;
    });
  } catch (error) {
    throw explainWriteFault(error, folder);
  } finally {
    lock.release();
  }
}

/** What a build would redo now, and why. Nothing is compiled or written. */
export async function forecast(settings: BuildSettings = {}): Promise<Forecast> {
  const { forecastIn } = await import("../forecast/forecast.ts");
  return inSession(settings, new Resident(), { onlyLooks: true }, async (session) => {
    const foreseen = await forecastIn(session);
    session.throwIfVoid();
    return foreseen;
  });
}

async function inSession<Result>(
  settings: BuildSettings,
  resident: Resident,
  opening: { onlyLooks: boolean },
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const clock = new Clock();
  const lessons: Lessons = { distrusted: new Set(), checkBlobs: false };
  const store = await openStore(settings, opening);
  try {
    for (; ; await store.startAgain()) {
      const session = new Session(settings, store, clock, resident, lessons);
      try {
        session.throwIfVoid();
        return await work(session);
      } catch (error) {
        await session.throwIfInterrupted();
        // Each lesson can be learnt only once, and a cache that has failed is given up, so this ends.
        if (error instanceof FileMoved) lessons.distrusted.add(error.file);
        else if (error instanceof LostBlob && !lessons.checkBlobs) lessons.checkBlobs = true;
        else if (!store.hasFailed) throw error;
        clock.enter("check");
      } finally {
        session.sharing?.close();
      }
    }
  } finally {
    await store.close();
  }
}

/** Takes the shortest of three ways that serves: nothing to do, a few sources to compile, or the whole graph. */
async function attempt(session: Session, suspects: ReadonlySet<string> | undefined): Promise<BuildRecord> {
  const { table, paths, inputs, settings } = session;
  settings.onProgress?.({ phase: "check", done: 0, total: 0 });
  // Elsewhere, an absolute link leads to another relative path though no stamp has changed.
  if (paths && table?.root === session.root) {
    const check = new TableCheck(table, paths, inputs, suspects);
    const edited = canBuildOn(table, session) ? check.editedSources() : undefined;
    const record =
      edited?.length === 0
        ? await reuseLastBuild(session, check)
        : edited && (await (await import("./amend.ts")).amend(session, check, edited));
    if (record) return record;
    session.clock.enter("check");
    (suspects ? new TableCheck(table, paths, inputs) : check).assumeUntouched();
  }
  return (await import("./rebuild.ts")).rebuild(session);
}

function canBuildOn(table: Table, { checkBlobs, overrides, history }: Session): boolean {
  if (!table.result || checkBlobs || table.overrides !== JSON.stringify(overrides)) return false;
  return table.recordedGraph.every((hash) => history?.hasObject(hash));
}

/** Drops the cache, and keeps the history. */
export async function clean(settings: Pick<BuildSettings, "root" | "cacheDir"> = {}): Promise<void> {
  const folder = cacheFolder(settings);
  if (fs.existsSync(folder) && !fs.statSync(folder).isDirectory())
    throw new QuestionError(`${folder} is a file, so it holds no cache. Name the cache's folder with --cache-dir.`);
  await CacheFile.remove(folder);
}
