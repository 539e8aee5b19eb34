import { setImmediate as nextTurn } from "node:timers/promises";
import { listKeys } from "@culprit/engine/key-ranges";
import { answerPanelQuery, forecastChanges, indexAhead, readersOf, sceneOf, subjectOfKey } from "@culprit/engine/model";
import type { Session } from "../session.ts";
import type { Project } from "../workspace/project.ts";

/** Works out the first answers about a new build before they are asked for, in steps between which questions get in. */
export function serveLookAhead({ connection, documents, workspace }: Session): void {
  const underWay = new Map<Project, Generator<unknown>>();

  function* stepsFor(project: Project): Generator<unknown> {
    yield* project.loadAhead();
    const record = project.latestDetailed();
    if (!record) return;
    yield* indexAhead(record);
    for (const document of documents.all()) {
      const file = project.pathOf(document.uri);
      if (!Object.hasOwn(record.snapshot.files, file) && file !== record.snapshot.optionsFile) continue;
      for (const { path } of listKeys(file, document.getText())) {
        const subject = subjectOfKey(record.snapshot, file, path);
        yield readersOf(record, subject);
        yield forecastChanges(record, [{ ...subject, change: "changed" }], { recent: project.records() });
      }
    }
    yield sceneOf(record);
    answerPanelQuery(project, { view: "graph", build: record.id, folding: { expanded: [], collapsed: [] } });
  }

  async function lookAhead(project: Project): Promise<void> {
    const steps = stepsFor(project);
    underWay.set(project, steps);
    try {
      do await nextTurn();
      while (underWay.get(project) === steps && !steps.next().done);
    } catch (error) {
      // Whoever asks will meet the same fault, and be told.
      connection.console.log(`Could not read ahead in ${project.name}: ${String(error)}`);
    }
    if (underWay.get(project) === steps) underWay.delete(project);
  }

  workspace.onHistoryChanged((project) => void lookAhead(project));
}
