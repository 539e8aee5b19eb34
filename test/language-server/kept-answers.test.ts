import { expect, test } from "vitest";
import { History } from "../../engine/src/history/history.ts";
import { answerPanelQuery, forecastChanges, readersOf } from "../../engine/src/model/index.ts";
import { folderWith } from "../support/command-line.ts";

const TARGET = { kind: "key", file: "package.json", path: ["browserslist"] };
const ALIAS = { kind: "key", file: "package.json", path: ["alias"] };

function answersAbout(record) {
  const source = { records: () => [record], detailed: () => record };
  return {
    graph: record.graph,
    readers: [TARGET, ALIAS].map((subject) => readersOf(record, subject)),
    forecast: forecastChanges(record, [{ ...TARGET, change: "changed", before: "chrome 100", after: "chrome 90" }]),
    picture: answerPanelQuery(source, { view: "graph", build: record.id, folding: { expanded: [], collapsed: [] } }),
  };
}

test("a history that has answered about earlier builds answers as a fresh one does", async () => {
  const { root, write, json } = folderWith({
    "package.json": { browserslist: "chrome 100", alias: { shared: "./src/shared.js" } },
    "src/index.js": `import "./a.js"; import "./b.js";`,
    "src/a.js": `import "shared";`,
    "src/b.js": "console.log(1);",
    "src/c.js": "console.log(3);",
    "src/shared.js": "console.log(0);",
  });
  const history = new History(root);
  async function buildWith(files) {
    write(files);
    const { id } = await json("build");
    Array.from(history.loadAhead(id));
    const answers = answersAbout(history.readDetailed(id));
    expect(answers).toEqual(answersAbout(new History(root).readDetailed(id)));
    return answers;
  }

  const first = await buildWith({});
  const edited = await buildWith({ "src/b.js": "console.log(22);" });
  expect(edited.graph.requests).toBe(first.graph.requests);
  expect(edited.readers[0].compiled).toBe(first.readers[0].compiled);

  const grown = await buildWith({ "src/b.js": `import "shared"; import "./c.js";` });
  expect(grown.forecast.modules.rebuilt).toEqual([...first.forecast.modules.rebuilt, "src/c.js"].sort());
  expect(grown.readers[1].resolved).toContain("src/b.js");
  expect(answersAbout(history.readDetailed(1))).toEqual(first);
});
