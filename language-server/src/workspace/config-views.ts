import { formatOf } from "@culprit/engine/keys";
import { type DetailedRecord, isReadWhole } from "@culprit/engine/model";
import type { Project } from "./project.ts";
import type { Workspace } from "./workspace.ts";

/** A config file as one project's newest build saw it. */
export interface ConfigView {
  project: Project;
  /** Relative to that project. */
  file: string;
  record: DetailedRecord;
}

/** One view for each project that uses the file: in a monorepo, the root's package.json serves several. */
export function configViews(workspace: Workspace, uri: string): ConfigView[] {
  return workspace.projects.flatMap((project) => {
    const record = project.latestDetailed();
    if (!record) return [];
    const file = project.pathOf(uri);
    const isUsed =
      file === "package.json" ||
      Object.hasOwn(record.snapshot.files, file) ||
      file === record.snapshot.optionsFile ||
      (formatOf(file) !== undefined && isReadWhole(record, file));
    return isUsed ? [{ project, file, record }] : [];
  });
}
