import path from "node:path";
import { withSlashes } from "@culprit/engine/paths";
import type { Link, Probe } from "../../preload/probe.ts";
import { type ParcelNotes, PHASES } from "../notes.ts";
import { versionIn } from "./disk.ts";
import type { Options, Parcel, ParcelDiagnostic, TrackerModule } from "./internals.ts";
import { watchInvalidations } from "./invalidations.ts";
import { addReceipts, stampsOf } from "./receipts.ts";
import { assetGraphOf } from "./requests.ts";
import { bareNotes, Session } from "./session.ts";

const CORE_FILE = /@parcel\/core\/lib\/(RequestTracker|Parcel)\.js$/;
const OLDEST_MINOR = 16;

/** By Parcel's resolved options, the one object that both it and its request tracker show. */
const sessions = new WeakMap<Options, Session>();

export const parcelProbe: Probe = {
  loaded(file, exports, link) {
    const name = CORE_FILE.exec(withSlashes(file))?.[1];
    if (name === undefined) return;
    const version = versionIn(path.join(file, "../..")) ?? "";
    const [major, minor = 0] = version.split(".").map(Number);
    if (major !== 2 || minor < OLDEST_MINOR)
      return link.remark(`Parcel ${version} cannot be observed: Culprit needs 2.${OLDEST_MINOR} or a later 2.x.`);
    if (name === "RequestTracker") watchTracker(exports as TrackerModule, link);
    else watchBuilds((exports as { default: { prototype: Parcel } }).default.prototype, link);
  },
};

function watchTracker({ RequestGraph, default: Tracker }: TrackerModule, link: Link): void {
  const { init, prototype } = Tracker;
  const { runRequest, writeToCache } = prototype;
  watchInvalidations(RequestGraph.prototype, link);

  Tracker.init = async function (settings) {
    const tracker = await init.call(this, settings);
    link.guard(() => sessions.set(settings.options, new Session(link.root, tracker)));
    return tracker;
  };

  prototype.runRequest = function (request, settings) {
    const run = async (context: unknown): Promise<unknown> => {
      const end = link.guard(() => sessions.get(this.options)?.begin(request));
      try {
        const result = await request.run(context);
        end?.(false);
        return result;
      } catch (error) {
        end?.(true);
        throw error;
      }
    };
    return runRequest.call(this, { ...request, run }, settings);
  };

  prototype.writeToCache = async function (...rest) {
    const { cacheDir } = this.options;
    const before = link.guard(() => stampsOf(cacheDir)) ?? [];
    await writeToCache.apply(this, rest);
    link.guard(() => {
      const written = stampsOf(cacheDir).filter((stamp) => !before.includes(stamp));
      const build = sessions.get(this.options)?.lastBuild;
      if (build !== undefined && written.length > 0) addReceipts(link.root, written, build);
    });
  };
}

interface Progress {
  /** Set from the start of a build, or of the loading before it, until a build ends. */
  startedAt?: number;
  startMs: number;
  /** Takes the notes of a single build, which goes on to write the cache. */
  hold?: (notes: ParcelNotes) => void;
}

function watchBuilds(prototype: Parcel, link: Link): void {
  const { run, _init: init, _build: build } = prototype;
  const all = new WeakMap<Parcel, Progress>();
  const progressOf = (parcel: Parcel): Progress => {
    const progress = all.get(parcel) ?? { startMs: 0 };
    all.set(parcel, progress);
    return progress;
  };

  prototype._init = async function () {
    const progress = progressOf(this);
    const startedAt = (progress.startedAt ??= Date.now());
    try {
      await init.call(this);
      progress.startMs = Date.now() - startedAt;
    } catch (error) {
      link.guard(() => {
        const { diagnostics = [{ message: String(error) }] } = error as { diagnostics?: ParcelDiagnostic[] };
        const times = { startedAt, startMs: Date.now() - startedAt, endedAt: Date.now() };
        link.handOver("parcel", bareNotes(link.root, this._getResolvedParcelOptions(), times, diagnostics));
      });
      throw error;
    }
  };

  prototype._build = async function (settings) {
    const progress = progressOf(this);
    const startedAt = (progress.startedAt ??= Date.now());
    const event = await build.call(this, settings);
    const times = { startedAt, startMs: progress.startMs, endedAt: Date.now() };
    Object.assign(progress, { startedAt: undefined, startMs: 0 });
    const session = link.guard(() => sessions.get(this._getResolvedParcelOptions()));
    if (!session) return event;
    try {
      const notes = session.finish(event, await assetGraphOf(session.tracker), times);
      if (progress.hold) progress.hold(notes);
      else link.handOver("parcel", notes);
    } catch (error) {
      link.remark(`Parcel's build could not be observed: ${String(error)}`);
    }
    return event;
  };

  prototype.run = async function () {
    const progress = progressOf(this);
    const held: { notes: ParcelNotes; at: number }[] = [];
    progress.hold = (notes) => held.push({ notes, at: Date.now() });
    try {
      return await run.call(this);
    } finally {
      progress.hold = undefined;
      for (const { notes, at } of held) {
        const ms = Date.now() - at;
        const phases = [...notes.phases, { name: PHASES.store, ms }];
        link.handOver("parcel", { ...notes, phases, durationMs: notes.durationMs + ms });
      }
    }
  };
}
