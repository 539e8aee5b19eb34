import { answerPanelQuery } from "@culprit/engine/model";
import type { Session } from "../session.ts";

export function servePanel(session: Session): void {
  session.onRequest("culprit/panelQuery", ({ project, query }) =>
    answerPanelQuery(session.workspace.project(project), query),
  );
}
