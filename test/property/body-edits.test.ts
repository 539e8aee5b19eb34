import { expect, onTestFinished, test, vi } from "vitest";
import { Segments } from "../../engine/src/build/segments.ts";
import { EDITS } from "./edits.ts";
import { play, STEPS_PER_SEED } from "./play.ts";

const FILES = ["src/index.js", "src/m0.js", "src/m1.js", "src/m2.js"];
const STYLES = 'import "./style.css"; import look from "./look.module.css"; console.log(look);';

function body(project, random) {
  const file = random.pick(FILES.filter((each) => project.files[each]?.text));
  project.files[file] = { text: `${project.files[file].text}console.log("${random.word()}");\n` };
  return `add a statement to ${file}`;
}

const focus = {
  hasPlugin: false,
  edits: [body, body, body, body, EDITS.comment, EDITS.comment, EDITS.source, EDITS.reformat, EDITS.style, EDITS.style],
  prepare(project) {
    project.files["src/index.js"] = {
      text: `${STYLES} import "./m0"; import "./m1"; import("./m2").then(console.log);\n`,
    };
    project.set = { entries: ["src/index.js"] };
  },
};

test("edits that mostly keep the graph's shape hold, and many take the short way", async () => {
  const amended = vi.spyOn(Segments.prototype, "replace");
  onTestFinished(() => amended.mockRestore());
  for (const seed of [1, 2]) await play(seed, STEPS_PER_SEED, { ...focus, mode: "development" });
  expect(amended.mock.calls.length).toBeGreaterThan(5);
});
