import { FileMoved } from "../inputs/disk.ts";
import type { BuildRecord, Forecast } from "../model/index.ts";
import type { BuildSettings } from "../settings.ts";
import { LostBlob, Store } from "../store/store.ts";
import { Clock } from "./clock.ts";
import { Resident } from "./resident.ts";
import { reuseLastBuild } from "./reuse.ts";
import { cacheFolder, type Lessons, Session } from "./session.ts";
import { type Table, TableCheck } from "./table.ts";

/** Builds a project, records the build in its history, and says why. A build that fails gives a failed record. */
export function build(settings: BuildSettings = {}): Promise<BuildRecord> {
  return buildWith(settings, new Resident());
}

/** @internal */
export interface Extras {
  /** The only paths that may have changed. Whoever gives them must look at the others after the build. */
  suspects?: ReadonlySet<string>;
  /** Sees the session before its store closes. */
  inspect?: (session: Session) => void;
}

/** @internal `resident` may be kept from one build to the next. */
export function buildWith(settings: BuildSettings, resident: Resident, extras: Extras = {}): Promise<BuildRecord> {
  return inSession(settings, resident, async (session) => {
    const record = await attempt(session, extras.suspects);
    extras.inspect?.(session);
    return record;
  });
}

/** What a build would redo now, and why. Nothing is compiled or written. */
export async function forecast(settings: BuildSettings = {}): Promise<Forecast> {
  return inSession(settings, new Resident(), (await import("../forecast/forecast.ts")).forecastIn);
}

async function inSession<Result>(
  settings: BuildSettings,
  resident: Resident,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const clock = new Clock();
  const lessons: Lessons = { distrusted: new Set(), checkBlobs: false };
  for (;;) {
    settings.signal?.throwIfAborted();
    const session = new Session(settings, clock, lessons, resident);
    try {
      return await work(session);
    } catch (error) {
      // Each lesson can be learnt only once, so this ends.
      if (error instanceof FileMoved) lessons.distrusted.add(error.file);
      else if (error instanceof LostBlob && !lessons.checkBlobs) lessons.checkBlobs = true;
      else throw error;
      clock.enter("check");
    } finally {
      session.sharing?.close();
      await session.store.close();
    }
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
        ? reuseLastBuild(session, check)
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
  Store.remove(cacheFolder(settings));
}
