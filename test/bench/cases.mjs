const EDITS = {
  edit: { title: "One module edited", change: (app) => app.edit("leaf") },
  hub: { title: "A much imported module edited", change: (app) => app.edit("hub") },
  style: { title: "A stylesheet edited", change: (app) => app.edit("style") },
  import: { title: "An import added", change: (app) => app.addImport() },
};

const fresh = ({ title, change }, mode = "development") => ({
  title: `${title}, ${mode}, fresh process`,
  mode,
  change,
});
const watched = ({ title, change }) => ({
  title: `${title}, development, watching`,
  mode: "development",
  isWatched: true,
  change,
});
const cold = (mode) => ({ title: `Cold, ${mode}`, mode, isCold: true });
const targets = (esbuild, rspack, webpack) => ({ targets: { esbuild, rspack, webpack } });

/** The size of app that the targets are for. They are Culprit's wall time over the peer's. */
export const TARGET_SIZE = 10_000;

/** In the order of running: each leaves the cache that the next needs, so two cold builds serve them all. */
export const CASES = {
  cold: { ...cold("development"), ...targets(2.3, 1.5, 1 / 4) },
  nothing: { ...fresh({ title: "Nothing changed" }), ...targets(1 / 12, 1 / 6, 1 / 30) },
  version: {
    ...fresh({ title: "Only `version` changed", change: (app) => app.raiseVersion() }),
    ...targets(1 / 12, 1 / 6, 1 / 30),
  },
  edit: { ...fresh(EDITS.edit), ...targets(1 / 8, 1 / 4, 1 / 25) },
  hub: fresh(EDITS.hub),
  import: fresh(EDITS.import),
  "watch-edit": { ...watched(EDITS.edit), ...targets(1 / 50, 1 / 5, 1 / 80) },
  "watch-hub": watched(EDITS.hub),
  "watch-style": watched(EDITS.style),
  "watch-import": watched(EDITS.import),
  "production-cold": { ...cold("production"), ...targets(3.2, 1.2, 1 / 4) },
  "production-edit": { ...fresh(EDITS.edit, "production"), ...targets(1.4, 1.5, 1 / 3) },
};
