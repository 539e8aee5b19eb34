import type { BuildSettings, Progress } from "@culprit/engine";
import type { BuildRecord } from "@culprit/engine/model";

export type ChildSettings = Pick<BuildSettings, "mode"> & { root: string };

export type ToChild = { type: "build"; settings: ChildSettings } | { type: "cancel" };

export type BuildEnd =
  { type: "recorded"; record: BuildRecord } | { type: "cancelled" } | { type: "crashed"; message: string };

export type FromChild = { type: "progress"; progress: Progress } | BuildEnd;
