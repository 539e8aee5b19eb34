import { explainModule } from "../explain-module.ts";
import { baseName } from "../file-names.ts";
import { formatBytes, formatCount, formatMs } from "../format.ts";
import { bytesIn } from "../lists.ts";
import type { BuildRecord } from "../record.ts";
import { code, say, type Sentence } from "../sentence.ts";
import { wayBack } from "../way-back.ts";
import { unitOf } from "../wording.ts";
import { bystanderDetails, causesDetails } from "./cause-details.ts";
import type { CauseMark } from "./causes.ts";
import { focusOf } from "./focus.ts";
import { fullName, type TreeNode } from "./module-tree.ts";
import { groupsBehind } from "./output-causes.ts";
import type { PanelSelection, PanelTarget } from "./queries.ts";
import { modulesIn, outputsHolding, type OutputGroup, type Scene } from "./scene.ts";
import { linkSection, moduleLink, moduleSection, textSection } from "./sections.ts";
import { groupStatus } from "./status.ts";

export interface DetailsLink {
  label: string;
  note?: string;
  mark?: CauseMark;
  selects: PanelSelection;
}

export interface DetailsSection {
  heading: string;
  sentences: Sentence[];
  links: DetailsLink[];
  /** How many are left out. */
  more: number;
}

/** All that is known of the selection, in a form that one component can draw for every kind. */
export interface Details {
  kind: string;
  title: string;
  mark?: CauseMark;
  opens?: { label: string; target: PanelTarget };
  /** What the editor can show a diff of. */
  changed?: PanelTarget;
  values?: { before?: string; after?: string };
  sections: DetailsSection[];
}

const WORDS = {
  module: {
    made: "compiled",
    users: "Imported by",
    used: "Imports",
    borrowed: "Inlined or dropped; its importers are in",
  },
  task: { made: "run", users: "Needed by", used: "Needs", borrowed: "No output of its own; those that need it write" },
};

export function detailsOf(scene: Scene, history: BuildRecord[], selection: PanelSelection): Details | null {
  const focus = focusOf(scene, selection);
  switch (focus?.kind) {
    case "causes":
      return causesDetails(scene, history, focus.causes, focus.groups);
    case "bystander":
      return bystanderDetails(scene, history, focus.subject);
    case "modules":
      return focus.node.kind === "module" ? moduleDetails(scene, focus.node.path) : groupDetails(scene, focus.node);
    case "outputs":
      return outputDetails(scene, focus.group);
    default:
      return selection.kind === "module" ? moduleDetails(scene, selection.path) : null;
  }
}

function moduleDetails(scene: Scene, path: string): Details {
  const module = scene.modules.get(path);
  const words = WORDS[unitOf(scene.record.tool)];
  const cost = module ? [say`${formatBytes(module.bytes)}, last ${[words.made]} in ${formatMs(module.ms)}`] : [];
  return {
    kind: unitOf(scene.record.tool),
    title: baseName(path),
    opens: { label: path, target: { kind: "module", path } },
    sections: [
      ...textSection("In this build", [...explainModule(scene.record, path).sentences, ...cost]),
      ...causeSection(scene, "Causes", [path]),
      ...moduleSection(scene, words.users, scene.importers.get(path) ?? []),
      ...moduleSection(scene, words.used, module?.imports ?? []),
      ...cycleSection(scene, path),
      ...outputSection(scene, [path]),
    ],
  };
}

function groupDetails(scene: Scene, node: TreeNode): Details {
  const paths = node.modules.map(({ path }) => path);
  const rebuilt = paths.filter((path) => scene.rebuilt.has(path));
  const bytes = formatBytes(bytesIn(node.modules));
  return {
    kind: node.kind === "package" ? "package" : "folder",
    title: fullName(node),
    sections: [
      ...textSection("In this build", [say`${groupStatus(scene, rebuilt.length, paths.length)}, ${bytes} in all`]),
      ...causeSection(scene, "Causes", rebuilt),
      ...moduleSection(scene, "Slowest rebuilt", rebuilt),
      ...outputSection(scene, paths),
    ],
  };
}

function outputDetails(scene: Scene, group: OutputGroup): Details {
  const paths = modulesIn(scene, group).flatMap(({ path }) => (scene.borrowed.has(path) ? [] : path));
  const rebuilt = paths.filter((path) => scene.rebuilt.has(path));
  const files = group.outputs.map(({ file, change, bytes }) => say`${code(file)} ${change}, ${formatBytes(bytes)}`);
  const behind = groupsBehind(scene, group).map(({ title, mark }): DetailsLink => ({
    label: title,
    mark,
    selects: { kind: "node", id: mark.id },
  }));
  const held = paths.length === 0 ? [] : [say`${groupStatus(scene, rebuilt.length, paths.length)}`];
  const units = `${unitOf(scene.record.tool)}s`;
  return {
    kind: "output",
    title: group.label,
    sections: [
      ...textSection("In this build", files),
      ...linkSection("Causes that reach it", behind),
      ...textSection(`Its ${units}`, held),
      ...causeSection(scene, `Its ${units} were rebuilt by`, rebuilt),
      ...moduleSection(scene, "Slowest rebuilt", rebuilt),
    ],
  };
}

function causeSection(scene: Scene, heading: string, paths: string[]): DetailsSection[] {
  const links = scene.groups.flatMap((group): DetailsLink[] => {
    const count = paths.filter((path) => scene.groupsOf.get(path)?.includes(group)).length;
    const note = paths.length > 1 ? formatCount(count, unitOf(scene.record.tool)) : "";
    return count === 0
      ? []
      : [{ label: group.title, note, mark: group.mark, selects: { kind: "node", id: group.mark.id } }];
  });
  return linkSection(heading, links);
}

function outputSection(scene: Scene, paths: string[]): DetailsSection[] {
  const links = outputsHolding(scene, paths).map(({ id, label }): DetailsLink => ({
    label,
    selects: { kind: "node", id },
  }));
  const isBorrowed = paths.every((path) => scene.borrowed.has(path));
  return linkSection(isBorrowed ? WORDS[unitOf(scene.record.tool)].borrowed : "Ends up in", links);
}

/** The shortest cycle of imports through a module, in the order of the imports. */
function cycleSection(scene: Scene, path: string): DetailsSection[] {
  const importsOf = (from: string) => scene.modules.get(from)?.imports ?? [];
  const way = wayBack([path], importsOf, (from) => importsOf(from).includes(path)) ?? [];
  return linkSection(
    "In an import cycle",
    way.reverse().map((step) => moduleLink(scene, step)),
  );
}
