import path from "node:path";
import { History, readExported } from "@culprit/engine/history";
import { type NamedRecord, numbered } from "@culprit/engine/model";

/** A build by its number, `last`, or the file that it was exported to. */
export async function findBuild(root: string, given: string): Promise<NamedRecord> {
  const history = new History(root);
  if (given === "last") return numbered(history.readDetailed(history.lastId()));
  if (/^\d+$/.test(given)) return numbered(history.readDetailed(Number(given)));
  return { name: given, record: await readExported(path.resolve(root, given)) };
}
