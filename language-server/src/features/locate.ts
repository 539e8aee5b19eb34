import { isScriptConfig, listKeys, nearestKey, rangeOfKey } from "@culprit/engine/key-ranges";
import { formatOf } from "@culprit/engine/keys";
import type { PanelTarget } from "@culprit/engine/model";
import type { Location } from "vscode-languageserver";
import type { Session } from "../session.ts";
import type { Project } from "../workspace/project.ts";
import { rangeAt, rangeOf, textOf } from "../workspace/text.ts";

const DEPENDENCY_LISTS = ["dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];

interface Whereabouts {
  file?: string;
  /** The keys under which it may be written, likeliest first. */
  paths?: string[][];
}

export function serveLocations(session: Session): void {
  session.onRequest("culprit/locate", ({ project, target, position }) => {
    const location = locate(session, session.workspace.project(project), target);
    return location && position ? { ...location, range: rangeAt(position.line, position.column) } : location;
  });
}

export function locate({ documents }: Session, project: Project, target: PanelTarget): Location | null {
  const { file, paths = [] } = whereaboutsOf(project, target);
  if (file === undefined) return null;
  const uri = project.uriOf(file);
  const document = textOf(documents, uri);
  if (!document) return null;

  const keys = paths.length > 0 && (formatOf(file) || isScriptConfig(file)) ? listKeys(file, document.getText()) : [];
  const found = paths.map((path) => rangeOfKey(keys, path)).find(Boolean) ?? nearestKey(keys, paths[0] ?? []);
  return { uri, range: found ? rangeOf(document, found.key) : rangeAt() };
}

function whereaboutsOf(project: Project, target: PanelTarget): Whereabouts {
  if (target.kind === "module") return { file: target.path };
  const { subject } = target;
  switch (subject.kind) {
    case "file":
    case "glob":
    case "tool":
      return { file: subject.file };
    case "key":
      return { file: subject.file, paths: [subject.path] };
    case "option":
      return { file: subject.file ?? project.latestDetailed()?.snapshot.optionsFile, paths: [subject.path] };
    case "env":
      return { file: subject.file, paths: [[subject.name]] };
    case "package":
      return { file: "package.json", paths: DEPENDENCY_LISTS.map((list) => [list, subject.name]) };
    default:
      return {};
  }
}
