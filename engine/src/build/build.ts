import { FileMoved } from "../inputs/disk.ts";
import type { BuildRecord, Forecast } from "../model/index.ts";
import type { BuildSettings } from "../settings.ts";
import { LostBlob, Store } from "../store/store.ts";
import { Clock } from "./clock.ts";
import { reuseLastBuild } from "./reuse.ts";
import { Segments } from "./segments.ts";
import { cacheFolder, type Lessons, Session } from "./session.ts";
import { TableCheck } from "./table.ts";

/** Builds a project, records the build in its history, and says why. A build that fails gives a failed record. */
export function build(settings: BuildSettings = {}): Promise<BuildRecord> {
  return buildWith(settings, new Segments());
}

/** @internal `segments` may be kept from one build to the next. `inspect` sees the session before its store closes. */
export function buildWith(
  settings: BuildSettings,
  segments: Segments,
  inspect?: (session: Session) => void,
): Promise<BuildRecord> {
  return inSession(settings, async (session) => {
    const record = await attempt(session, segments);
    inspect?.(session);
    return record;
  });
}

/** What a build would redo now, and why. Nothing is compiled or written. */
export async function forecast(settings: BuildSettings = {}): Promise<Forecast> {
  return inSession(settings, (await import("../forecast/forecast.ts")).forecastIn);
}

async function inSession<Result>(
  settings: BuildSettings,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const clock = new Clock();
  const lessons: Lessons = { distrusted: new Set(), checkBlobs: false };
  for (;;) {
    settings.signal?.throwIfAborted();
    const session = new Session(settings, clock, lessons);
    try {
      return await work(session);
    } catch (error) {
      // Each lesson can be learnt only once, so this ends.
      if (error instanceof FileMoved) lessons.distrusted.add(error.file);
      else if (error instanceof LostBlob && !lessons.checkBlobs) lessons.checkBlobs = true;
      else throw error;
      clock.enter("check");
    } finally {
      await session.store.close();
    }
  }
}

async function attempt(session: Session, segments: Segments): Promise<BuildRecord> {
  const { table, inputs, settings } = session;
  settings.onProgress?.({ phase: "check", done: 0, total: 0 });
  // Elsewhere, an absolute link leads to another relative path though no stamp has changed.
  const check = table?.root === session.root ? new TableCheck(table, inputs) : undefined;
  const reused = check && reuseLastBuild(session, check);
  if (reused) return reused;
  check?.assumeUntouched();
  return (await import("./rebuild.ts")).rebuild(session, segments);
}

/** Drops the cache, and keeps the history. */
export async function clean(settings: Pick<BuildSettings, "root" | "cacheDir"> = {}): Promise<void> {
  Store.remove(cacheFolder(settings));
}
