import { outlineOf } from "@culprit/engine/model";
import type { Session } from "../session.ts";

export function serveOutline(session: Session): void {
  session.onRequest("culprit/outline", ({ project, place }) =>
    outlineOf(session.workspace.project(project).records(), place),
  );
}
