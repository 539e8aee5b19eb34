import type { Tool } from "@culprit/engine/model";

/** Names the inbox during a verify, whose builds must stay out of the history even where the plugin records them. */
export const TRIAL_INBOX = "CULPRIT_TRIAL_INBOX";

/** What observers keep of the last builds, and probes of a tool's cache. */
export const MEMORY_FOLDER = ".culprit/observed";

export type ObservedTool = Exclude<Tool, "culprit">;

/** What the preload hands over. Notes are plain JSON, and only that tool's observer knows their shape. */
export type Message =
  | {
      kind: "notes";
      tool: ObservedTool;
      notes: unknown;
      /** For hiding its values. */ env: NodeJS.ProcessEnv;
      /** The version that ran the build. */ node: string;
    }
  /** One line for the user, such as why a tool could not be observed. */
  | { kind: "remark"; text: string };

/** Left in the inbox for the preload, so that the command's environment gains nothing but NODE_OPTIONS. */
export interface Briefing {
  root: string;
  /** The private folder that takes the messages. */
  inbox: string;
  /** What was put in front of the user's own NODE_OPTIONS. */
  flag: string;
  hadNodeOptions: boolean;
}
