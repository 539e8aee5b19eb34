import picomatch from "picomatch";
import { hide } from "../../engine/src/keys/redact.ts";

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** A record may hold a fingerprint in place of any value. */
function shows(shown, value) {
  if (same(shown, value)) return true;
  if (shown === undefined || value === undefined) return false;
  if (typeof value !== "object" || typeof shown !== "object") return shown === hide(value);
  return (
    same(Object.keys(shown), Object.keys(value)) && Object.keys(value).every((key) => shows(shown[key], value[key]))
  );
}

function wayOf(before, after) {
  if (same(before, after)) return "not at all";
  return before === undefined ? "added" : after === undefined ? "removed" : "changed";
}

/** An old value is kept for one build. One from before a failed build may be left out, but never be wrong. */
function tells(cause, before, after, isLast) {
  const isBeforeRight = shows(cause.before, before) || (cause.before === undefined && !isLast);
  return cause.change === wayOf(before, after) && isBeforeRight && shows(cause.after, after);
}

const usesTimestamps = (scene) => scene.option(["cache", "strategy"]) === "timestamp";
const anyAsks = (scene, ...call) => [...scene.files.keys()].some((file) => scene.asks(file, ...call));

/** For each kind of cause: whether it tells what happened between two scenes. */
const IS_TRUE = {
  file({ file, change }, old, now) {
    if (change === wayOf(old.look(file), now.look(file))) return true;
    const wasSaved = old.saves.get(old.real(file)) !== now.saves.get(now.real(file));
    return change === "changed" && wasSaved && (usesTimestamps(old) || usesTimestamps(now));
  },
  glob: ({ pattern, file, change }, old, now) =>
    picomatch(pattern, { dot: true })(file) && change === wayOf(old.look(file) && true, now.look(file) && true),
  key: (cause, old, now, isLast) =>
    tells(cause, old.key(cause.file, cause.path), now.key(cause.file, cause.path), isLast),
  option: (cause, old, now, isLast) => tells(cause, old.option(cause.path), now.option(cause.path), isLast),
  env(cause, old, now, isLast) {
    const [before, after] = [old.variable(cause.name), now.variable(cause.name)];
    // Code that lists the variables sees no values.
    if (anyAsks(old, "envNames") && cause.after === undefined && !(before.value && after.value))
      return cause.change === wayOf(before.value, after.value);
    return tells(cause, before.value, after.value, isLast) && [before.file, after.file].includes(cause.file);
  },
  package({ name, before, after }, old, now) {
    const has = (scene, version) =>
      version === undefined || scene.installs(name).some((each) => each.version === version);
    return !same(old.installs(name), now.installs(name)) && has(old, before) && has(now, after);
  },
  tool({ name, file, before, after }, old, now) {
    if (name in now.tools) return before !== after && before === old.tools[name] && after === now.tools[name];
    return (file ? [file] : ["plugin.mjs", "plugin-helper.mjs"]).some((each) =>
      IS_TRUE.file({ file: each, change: "changed" }, old, now),
    );
  },
  tag: ({ name }, old, now) => old.tags[name] !== now.tags[name],
  expiry: (_cause, old) => anyAsks(old, "expireAfter", 0),
  uncacheable: (_cause, old) => anyAsks(old, "uncacheable") || old.hasBrokenPlugin,
};

/**
 * Whether a cause is a change that was really made. `earlier` are the scenes that this mode's builds have seen, each
 * with its build's `status`. A failed build leaves requests unreached, so a change may date from the last good one.
 */
export function isReal(cause, earlier, now) {
  const lastGood = earlier.findLastIndex(({ status, cleans }) => status === "ok" && cleans === now.cleans);
  if (cause.kind === "cache") {
    if (cause.name === "evicted") return now.hasBeenSmall;
    if (cause.name === "cleared") return lastGood < 0 && now.cleans > 0;
    return cause.name === "empty" && lastGood < 0;
  }
  // A change that the blocklist let pass counts once it is taken off the list.
  const mayBeOld = cause.kind === "option" && cause.path[0] === "featureFlags" && now.hasBlocked;
  return earlier
    .slice(mayBeOld ? 0 : Math.max(lastGood, 0))
    .some((old) => IS_TRUE[cause.kind]?.(cause, old, now, old === earlier.at(-1)));
}
