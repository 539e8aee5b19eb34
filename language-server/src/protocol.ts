// What the extension and the language server say to each other, beyond the standard protocol.
// A project goes by the URI of its folder.
import type {
  BuildRecord,
  OutlineItem,
  OutlinePlace,
  EditVerdict,
  PanelAnswer,
  PanelPosition,
  PanelQuery,
  PanelTarget,
  Subject,
  Verification,
} from "@culprit/engine/model";
import type { Location, Position } from "vscode-languageserver";

export interface BuildSummary extends Pick<BuildRecord, "id" | "tool" | "status" | "startedAt"> {
  headline: string;
  /** The costliest causes, or the errors, as lines of plain text. */
  details: string[];
}

export interface ProjectState {
  uri: string;
  name: string;
  latest?: BuildSummary;
}

export interface BuildParams {
  project: string;
  mode?: "development" | "production";
  outDir?: string;
  cacheDir?: string;
  nodePath?: string;
  /** The name of a `BuilderChoice`, or of any script. Without one, the embedded engine builds. */
  builder?: string;
}

/** One way to build a project: a script of its own, its tool, or the embedded engine. */
export interface BuilderChoice {
  name: string;
  label: string;
  detail: string;
}

/** How any work in a child process ends when it has no result. `ended`: the project's own command, with no fault of ours. */
export type Unfinished = { outcome: "cancelled" } | { outcome: "crashed" | "ended"; message: string };

export type JobOutcome<Result> = { outcome: "done"; result: Result } | Unfinished;

export interface VerifySummary extends Pick<Verification, "status">, Pick<BuildRecord, "tool"> {
  headline: string;
  details: string[];
}

/** An exported record goes by its file's URI under this scheme, and the panel asks about it as about a project. */
export const RECORD_SCHEME = "culprit-record";

/** A build that found errors is `recorded` too. It `crashed` when it ended with no record. */
export type BuildOutcome = { outcome: "recorded"; build: BuildSummary } | Unfinished;

/** Something in a project, as a link in a hover names it. */
export interface ProjectTarget {
  project: string;
  target: PanelTarget;
  build?: number;
}

/** Some of the causes of one build. */
export interface BuildCauses {
  project: string;
  build: number;
  subjects: Subject[];
}

/** What an edit would do, to be written beside its key. */
export interface ForecastMark extends EditVerdict {
  path: string[];
  position: Position;
}

/** Why one project's newest build redid a file, or did not. */
export interface FileExplanation {
  project: string;
  name: string;
  /** Plain text, the answer first. */
  lines: string[];
  /** The changes that last rebuilt it. */
  causes: { title: string; link: ProjectTarget }[];
  graph?: ProjectTarget;
}

/** The two sides of a diff, or why there are none. `name` is a file's, for the language. */
export type ChangeTexts =
  { title: string; build: number; name: string; before: string; after: string } | { missing: string };

export interface Requests {
  "culprit/projects": { params: Record<string, never>; result: ProjectState[] };
  /** `obvious` is missing where the user must choose. */
  "culprit/builders": {
    params: { project: string; purpose: "build" | "watch" };
    result: { all: BuilderChoice[]; obvious?: string };
  };
  /** Cancel the request to cancel the build. */
  "culprit/build": { params: BuildParams; result: BuildOutcome };
  /** Watches until the request is cancelled. */
  "culprit/watch": { params: BuildParams; result: Unfinished };
  "culprit/verify": { params: BuildParams; result: JobOutcome<VerifySummary> };
  "culprit/clean": { params: BuildParams; result: JobOutcome<null> };
  "culprit/invalidate": { params: BuildParams & { tag: string }; result: JobOutcome<{ known: boolean }> };
  "culprit/tags": { params: { project: string }; result: { name: string; modules: number }[] };
  /** The `node` that builds run on, and the variables that it needs besides the user's. */
  "culprit/runtime": { params: { nodePath?: string }; result: { program: string; env: Record<string, string> } };
  "culprit/outline": { params: { project: string; place: OutlinePlace }; result: OutlineItem[] };
  /** Reads and checks an exported record's file. `comparedWith` is a project, whose builds the panel then shows. */
  "culprit/openRecord": { params: { uri: string; comparedWith?: string }; result: ProjectState };
  "culprit/forecast": { params: { uri: string }; result: ForecastMark[] };
  "culprit/explainFile": { params: { uri: string }; result: FileExplanation[] };
  "culprit/rebuiltFiles": { params: Record<string, never>; result: { uri: string; tooltip: string }[] };
  "culprit/changeTexts": { params: ProjectTarget & { cacheDir?: string }; result: ChangeTexts };
  "culprit/panelQuery": { params: { project: string; query: PanelQuery }; result: PanelAnswer };
  /** Null for what lies in no file, such as a cleared cache, and for a file that is gone. */
  "culprit/locate": { params: ProjectTarget & { position?: PanelPosition }; result: Location | null };
  "culprit/rebuiltModules": { params: BuildCauses; result: string[] };
}

/** Opens the editor's diff for a cause. It takes a ProjectTarget. */
export const SHOW_CHANGE = "culprit.showChange";

export interface Notifications {
  /** A build was added to the project's history, by us or from a terminal, or the history was removed. */
  "culprit/historyChanged": ProjectState;
  "culprit/buildProgress": { project: string; message: string };
}

/** The only commands that a link in a hover may run. They take a ProjectTarget and BuildCauses. */
export const LINK_COMMANDS = { showGraph: "culprit.showGraph", listModules: "culprit.listModules" } as const;
