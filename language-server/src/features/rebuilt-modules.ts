import { subjectId } from "@culprit/engine/model";
import type { Session } from "../session.ts";

export function serveRebuiltModules(session: Session): void {
  session.onRequest("culprit/rebuiltModules", ({ project, subjects, build }) => {
    const record = session.workspace
      .project(project)
      .records()
      .find(({ id }) => id === build);
    const wanted = new Set(subjects.map(subjectId));
    const causes = record?.causes.filter((cause) => wanted.has(subjectId(cause))) ?? [];
    return [...new Set(causes.flatMap(({ modules }) => modules))].sort();
  });
}
