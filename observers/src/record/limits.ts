import fs from "node:fs";
import path from "node:path";
import { type History, type HistoryLimits, historyLimits } from "@culprit/engine/history";
import { CONFIG_FILES } from "@culprit/engine/config-files";
import { readConfigFiles } from "./config-files.ts";

/** An observer runs no script config, so for one it takes the options that Culprit's own last build saw. */
export function limitsIn(root: string, history: History): HistoryLimits | undefined {
  const file = CONFIG_FILES.find((name) => fs.existsSync(path.join(root, name)));
  if (file === undefined) return historyLimits({});
  if (file.endsWith(".json")) return historyLimits(readConfigFiles(root, [file])[file]);
  for (const { id, tool, status } of history.newestFirst()) {
    if (tool === "culprit" && status === "ok") return historyLimits(history.findSnapshot(id)?.options);
  }
  return historyLimits({});
}
