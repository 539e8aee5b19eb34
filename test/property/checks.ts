import assert from "node:assert/strict";
import { isReal } from "./truth.ts";

const isVolatile = (scene, module) => scene.asks(module, "uncacheable") || scene.asks(module, "expireAfter", 0);
const isBlocking = (scene) => scene.option(["optionInvalidation", "blocklist"]).length > 0;

/** What must hold after every step. `cold.modules.rebuilt` is every module of the app. */
export const CHECKS = {
  "warm equals cold"({ scene, warm, cold, altered, warmFiles, coldFiles }) {
    assert.deepEqual(warm.errors, cold.errors);
    const ofOutputs = warm.warnings.filter(({ file }) => file?.startsWith("dist/"));
    assert.deepEqual(ofOutputs.map(({ file }) => file).sort(), altered);
    assert.deepEqual(
      warm.warnings.filter((warning) => !ofOutputs.includes(warning)),
      cold.warnings,
    );
    assert.equal(warm.modules.total, cold.modules.total);
    const readsBlocked = (module) =>
      scene.asks(module, "option", "featureFlags", "metrics") || scene.asks(module, "flagNames");
    if (isBlocking(scene) && cold.modules.rebuilt.some(readsBlocked)) return;
    if (warm.status === "ok") assert.deepEqual(warmFiles, coldFiles);
  },

  "joined modules run as esbuild's link does"({ links }) {
    if (links) assert.deepEqual(links.joined, links.linked);
  },

  "what leaves no trace in the output is rebuilt all the same"({ scene, warm, cold, events }) {
    if (warm.status !== "ok") return;
    const isDue = (module) =>
      events.dropsAll || isVolatile(scene, module) || events.tags.some((tag) => scene.asks(module, "tag", tag));
    assert.deepEqual(
      cold.modules.rebuilt.filter((module) => isDue(module) && !warm.modules.rebuilt.includes(module)),
      [],
    );
  },

  "every rebuilt module has a cause"({ warm }) {
    const explained = warm.causes.flatMap(({ kind, modules }) => (kind === "unknown" ? [] : modules));
    assert.deepEqual([...new Set(explained)].sort(), warm.modules.rebuilt);
  },

  "every cause is a change that was made"({ scene, earlier, warm }) {
    assert.deepEqual(
      warm.causes.filter((cause) => !isReal(cause, earlier, scene)),
      [],
    );
  },

  "every ignored key or option is a change that was made"({ scene, earlier, warm }) {
    const values = warm.ignored.filter(({ kind }) => kind === "key" || kind === "option");
    assert.deepEqual(
      values.filter((change) => !isReal(change, earlier, scene)),
      [],
    );
  },

  "a blocklisted option is no cause"({ scene, warm }) {
    const isBlocked = ({ path }) =>
      path[0] === "instanceId" || (isBlocking(scene) && path[1] === "metrics" && path.length > 2);
    assert.deepEqual(
      warm.causes.filter((cause) => cause.kind === "option" && isBlocked(cause)),
      [],
    );
  },

  "the forecast covers what is rebuilt"({ foreseen, warm, known }) {
    const missed = warm.modules.rebuilt.filter((module) => !foreseen.modules.rebuilt.includes(module));
    // Each named key of a JSON file joins the graph by itself.
    const mayBeNew = (module) => !known.includes(module) || (module.endsWith(".json") && !isBlamedDirectly(module));
    const isBlamedDirectly = (module) =>
      warm.causes.some(({ file, modules }) => file === module && modules.includes(module));
    assert.deepEqual(
      missed.filter((module) => !(foreseen.mayFindMore && mayBeNew(module))),
      [],
    );
  },

  "a second build does nothing"({ scene, warm, second }) {
    if (!second) return;
    assert.deepEqual(second.errors, warm.errors);
    if (scene.hasBrokenPlugin) return;
    assert.deepEqual(
      second.causes.filter(({ kind }) => kind !== "expiry" && kind !== "uncacheable"),
      [],
    );
    assert.deepEqual(
      second.modules.rebuilt.filter((module) => !isVolatile(scene, module)),
      [],
    );
    assert.deepEqual(
      second.outputs.filter(({ change }) => change !== "same"),
      [],
    );
  },
};
