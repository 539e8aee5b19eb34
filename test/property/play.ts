import fs from "node:fs";
import * as engine from "@culprit/engine";
import { vi } from "vitest";
import { buildWith } from "../../engine/src/build/build.ts";
import { Resident } from "../../engine/src/build/resident.ts";
import { toolInput } from "../../engine/src/inputs/tool.ts";
import { bothLinks } from "./both-links.ts";
import { CHECKS } from "./checks.ts";
import { breakSomething, EDITS, editsFor, randomProject } from "./edits.ts";
import { Folder } from "./folder.ts";
import { Random } from "./random.ts";
import { Scene } from "./scene.ts";
import { TAGS } from "./sources.ts";

export const STEPS_PER_SEED = 25;

class Violation extends Error {
  constructor(check, seed, log, cause) {
    const replay = `PROPERTY_SEED=${seed} PROPERTY_STEPS=${log.length} npm run test:property`;
    const steps = log.map((step, index) => `  ${index + 1}. ${step.join("; ")}`).join("\n");
    super(`Not so: ${check}. Seed ${seed}, step ${log.length}.\n${cause.message}\nSteps:\n${steps}\nAgain: ${replay}`);
    this.check = check;
    this.step = log.length;
  }
}

/** One project's life. */
class Game {
  folder = new Folder();
  log = [];
  tools = { esbuild: "0", culprit: "0" };
  #tags = {};
  #cleans = 0;
  #altered = new Set();
  #marks = { hasBeenSmall: false, hasBlocked: false };
  #resident = new Resident();
  #past = [];
  #seen = { production: [], development: [] };

  constructor(seed, focus) {
    this.random = new Random(seed);
    // Both start threads, which makes their steps dear.
    const traits = focus
      ? { hasPlugin: focus.hasPlugin }
      : { hasPlugin: seed % 10 === 0, hasScriptConfig: seed % 25 === 1 };
    this.project = randomProject(this.random, traits);
    focus?.prepare(this.project);
    // Most projects keep to a few kinds of edit, so that those meet each other often.
    const edits = editsFor(this.project);
    this.edits = focus?.edits ?? (this.random.chance(35) ? edits : [EDITS.entry, ...this.random.some(edits, 20)]);
    this.faultPercent = focus ? 0 : this.random.pick([3, 10, 30]);
    this.mode = focus?.mode ?? this.random.pick(["production", "development"]);
  }

  /** Makes some changes and builds. Gives all that the checks look at. */
  async step() {
    const { random, folder } = this;
    const lastMode = this.mode;
    const done = [];
    const events = { dropsAll: false, tags: [] };
    const isFirst = this.log.push(done) === 1;
    if (!isFirst) done.push(...this.#edit());
    folder.show(new Scene(this.project, this.mode));
    if (!isFirst) done.push(...(await this.#disturb(events)));

    const scene = this.#scene();
    const earlier = this.#seen[this.mode];
    const settings = { root: folder.path(), mode: this.mode, env: scene.project.env, options: scene.project.set };
    const foreseen = await engine.forecast(settings);
    const warm = await buildWith(settings, this.#resident);
    const altered = this.#settleAltered(warm);
    const warmFiles = folder.contents("dist");
    // Not always: a second build would heal a cache that the first had left wrong for the next edit.
    const second = random.chance(80)
      ? await buildWith(settings, random.chance(50) ? this.#resident : new Resident())
      : undefined;
    fs.rmSync(folder.path("cold"), { recursive: true, force: true });
    const cold = await engine.build({ ...settings, cache: false, outDir: "cold" });
    const isSampled = this.mode === "development" && cold.status === "ok" && this.log.length % 5 === 1;
    const links = isSampled ? await bothLinks(settings, cold) : undefined;
    done.push(`${this.mode} build: ${warm.status}`);
    this.#seen[this.mode] = [...earlier, Object.assign(scene, { status: warm.status, modules: cold.modules.rebuilt })];
    // A build in the other mode may have evicted this mode's graph.
    const mayBeEvicted = scene.hasBeenSmall && lastMode !== this.mode;
    const known = earlier.at(-1)?.cleans === scene.cleans && !mayBeEvicted ? earlier.at(-1).modules : [];
    return {
      scene,
      earlier,
      known,
      events,
      foreseen,
      warm,
      second,
      cold,
      links,
      altered,
      warmFiles,
      coldFiles: folder.contents("cold"),
    };
  }

  /** The altered outputs that a build met. Those that it no longer wants are not its to remove, so we do that. */
  #settleAltered({ status, outputs }) {
    if (status !== "ok") return [];
    const wanted = outputs.filter(({ change }) => change !== "removed").map(({ file }) => file);
    const altered = [...this.#altered].sort();
    this.#altered.clear();
    for (const file of altered) if (!wanted.includes(file)) fs.rmSync(this.folder.path(file));
    return altered.filter((file) => wanted.includes(file));
  }

  #scene() {
    const scene = new Scene(this.project, this.mode);
    this.#marks.hasBeenSmall ||= scene.option(["cache", "maxSize"]) === "1KB";
    this.#marks.hasBlocked ||= scene.option(["optionInvalidation", "blocklist"]).length > 0;
    const counts = {
      tools: { ...this.tools },
      tags: { ...this.#tags },
      cleans: this.#cleans,
      saves: new Map(this.folder.saves),
    };
    return Object.assign(scene, counts, this.#marks);
  }

  #edit() {
    const { random } = this;
    const done = [];
    this.#past.push(structuredClone(this.project));
    if (random.chance(10)) {
      const index = Math.max(0, this.#past.length - 2 - random.below(3));
      this.project = structuredClone(this.#past[index]);
      return [`revert to step ${index + 1}`];
    }
    if (Object.keys(this.project.faults).length > 0 && random.chance(60)) {
      this.project.faults = {};
      done.push("mend");
    }
    for (let count = random.pick([1, 1, 2, 3, 5]); count > 0; count--)
      done.push(random.pick(this.edits)(this.project, random));
    if (random.chance(this.faultPercent)) done.push(breakSomething(this.project, random));
    return done;
  }

  /** What happens around the project's files. */
  async #disturb(events) {
    const { random, folder } = this;
    const done = [];
    const happens = (percent, what) => random.chance(percent) && done.push(what) > 0;
    if (happens(40, "restart")) this.#resident = new Resident();
    if (happens(8, "switch mode")) this.mode = this.mode === "production" ? "development" : "production";
    if (happens(4, "move the workspace")) folder.move();
    if (happens(6, "save tsconfig.base.json and src/logo.svg as they are"))
      for (const file of ["tsconfig.base.json", "src/logo.svg"]) folder.save(file);
    if (happens(2, "clean")) {
      await engine.clean({ root: folder.path() });
      this.#cleans++;
      events.dropsAll = true;
    }
    for (const name of Object.keys(this.tools)) {
      if (!happens(2, `upgrade ${name}`)) continue;
      this.tools[name] = String(this.log.length);
      events.dropsAll = true;
    }
    for (const tag of this.project.hasPlugin ? TAGS : []) {
      if (!happens(12, `invalidate the tag ${tag}`)) continue;
      await engine.invalidateTag(tag, { root: folder.path() });
      this.#tags[tag] = this.log.length;
      events.tags.push(tag);
    }
    const output = random.pick([...Object.keys(folder.contents("dist")), undefined]);
    if (output && happens(4, `delete dist/${output}`)) {
      fs.rmSync(folder.path(`dist/${output}`));
      this.#altered.delete(`dist/${output}`);
    } else if (output && happens(4, `alter dist/${output}`)) {
      fs.appendFileSync(folder.path(`dist/${output}`), "altered");
      this.#altered.add(`dist/${output}`);
    }
    return done;
  }
}

/** Plays one seed, and throws a Violation at the first check that fails. `focus` narrows the edits. */
export async function play(seed, steps = STEPS_PER_SEED, focus?) {
  const game = new Game(seed, focus);
  const realVersion = toolInput.fingerprint.bind(toolInput);
  const versions = vi
    .spyOn(toolInput, "fingerprint")
    .mockImplementation((name, world) => game.tools[name] ?? realVersion(name, world));
  let check;
  try {
    while (game.log.length < steps) {
      check = "a build ends with a record";
      const facts = await game.step();
      for (check in CHECKS) CHECKS[check](facts);
    }
  } catch (error) {
    if (process.env.PROPERTY_KEEP)
      fs.cpSync(game.folder.path(".."), `${process.env.PROPERTY_KEEP}/${seed}`, {
        recursive: true,
        verbatimSymlinks: true,
      });
    throw new Violation(check, seed, game.log, error.code === "ERR_ASSERTION" ? error : { message: error.stack });
  } finally {
    versions.mockRestore();
    game.folder.dispose();
  }
}
