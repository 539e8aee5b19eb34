// The plugin's other half: makes a record of the notes on its standard input.
import { json } from "node:stream/consumers";
import { errorMessage } from "@culprit/engine/system";
import type { ObservedTool } from "../messages.ts";
import { recordNotes } from "../record/keep.ts";

try {
  const { root, tool, notes } = (await json(process.stdin)) as { root: string; tool: ObservedTool; notes: unknown };
  await recordNotes(root, tool, notes);
} catch (error) {
  console.error(errorMessage(error));
  process.exitCode = 1;
}
