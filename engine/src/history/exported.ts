import fs from "node:fs";
import { formatBytes, formatKeyPath, formatNumber, shorten } from "../model/format.ts";
import type { DetailedRecord } from "../model/graph.ts";
import { decodeText, ifThere } from "../system/files.ts";
import { HistoryError, newerFormat, newerFormatOf } from "./errors.ts";

export const MAX_EXPORTED_BYTES = 250_000_000;
export const MAX_EXPORTED_DEPTH = 500;
/** Lists and objects. Each takes many times more memory than its text. */
export const MAX_EXPORTED_CONTAINERS = 5_000_000;

/** Reads what `culprit export` wrote. The file may come from anyone, so nothing in it is taken on trust. */
export async function readExported(file: string): Promise<DetailedRecord> {
  const refusal = (why: string): HistoryError =>
    new HistoryError(`${file} is not an exported record: ${why}. "culprit export" writes one.`, "damaged", file);
  const tooMuch = (has: string, limit: string): HistoryError =>
    new HistoryError(`${file} ${has}, and Culprit opens records of up to ${limit}.`, "unreadable", file);

  const stat = ifThere(() => fs.statSync(file));
  if (!stat?.isFile()) throw refusal("there is no such file");
  if (stat.size > MAX_EXPORTED_BYTES) throw tooMuch(`has ${formatBytes(stat.size)}`, formatBytes(MAX_EXPORTED_BYTES));
  const text = decodeText(await fs.promises.readFile(file));
  const excess = excessIn(text);
  if (excess === "depth") throw tooMuch("is nested too deeply", `${MAX_EXPORTED_DEPTH} levels`);
  if (excess) throw tooMuch("has too many lists and objects", formatNumber(MAX_EXPORTED_CONTAINERS));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    // The parser's message quotes the file, which may hold secrets.
    throw refusal("it is not whole JSON");
  }
  const format = newerFormatOf(value);
  if (format !== undefined) throw newerFormat(file, format);

  const { data, error } = (await import("../model/schema.ts")).parseDetailedRecord(value);
  // The panel makes a tree of the modules' folders.
  if (data?.graph.modules.some(({ path }) => path.split("/", MAX_EXPORTED_DEPTH + 1).length > MAX_EXPORTED_DEPTH)) {
    throw tooMuch("has a module whose folders are nested too deeply", `${MAX_EXPORTED_DEPTH} levels`);
  }
  if (data) return data;
  const [issue] = error.issues;
  const place = shorten(formatKeyPath(issue?.path.map(String) ?? []), 80) || "its top";
  throw refusal(`at ${place}, ${issue?.message.replace(/^Invalid input: /, "")}`);
}

/** Finds out before the text is parsed, which is what would take the time and the memory. */
function excessIn(text: string): "depth" | "containers" | undefined {
  let [depth, containers, isInString] = [0, 0, false];
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') isInString = !isInString;
    else if (character === "\\") index++;
    else if (isInString) continue;
    else if (character === "]" || character === "}") depth--;
    else if (character === "[" || character === "{") {
      if (++depth > MAX_EXPORTED_DEPTH) return "depth";
      if (++containers > MAX_EXPORTED_CONTAINERS) return "containers";
    }
  }
  return undefined;
}
