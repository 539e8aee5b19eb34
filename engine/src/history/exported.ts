import fs from "node:fs";
import { formatBytes, formatKeyPath, shorten } from "../model/format.ts";
import type { DetailedRecord } from "../model/graph.ts";
import { isJsonObject } from "../model/json.ts";
import { RECORD_FORMAT } from "../model/record.ts";
import { decodeText, ifThere } from "../system/files.ts";
import { HistoryError } from "./history.ts";

export const MAX_EXPORTED_BYTES = 100_000_000;

/** Reads what `culprit export` wrote. The file may come from anyone, so nothing in it is taken on trust. */
export async function readExported(file: string): Promise<DetailedRecord> {
  const refusal = (why: string): HistoryError =>
    new HistoryError(`${file} is not an exported record: ${why}. "culprit export" writes one.`);

  const stat = ifThere(() => fs.statSync(file));
  if (!stat?.isFile()) throw refusal("there is no such file");
  if (stat.size > MAX_EXPORTED_BYTES) {
    const limit = formatBytes(MAX_EXPORTED_BYTES);
    throw new HistoryError(`${file} has ${formatBytes(stat.size)}, and Culprit opens records of up to ${limit}.`);
  }
  const text = decodeText(await fs.promises.readFile(file));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    // The parser's message quotes the file, which may hold secrets.
    throw refusal("it is not whole JSON");
  }
  if (isJsonObject(value) && typeof value.format === "number" && value.format > RECORD_FORMAT) {
    throw new HistoryError(`${file} has format ${value.format}, and this Culprit reads ${RECORD_FORMAT}. Upgrade it.`);
  }

  const { detailedRecordSchema } = await import("../model/schema.ts");
  try {
    const { data, error } = detailedRecordSchema.safeParse(value);
    if (data) return data;
    const [issue] = error.issues;
    const place = shorten(formatKeyPath(issue?.path.map(String) ?? []), 80) || "its top";
    throw refusal(`at ${place}, ${issue?.message.replace(/^Invalid input: /, "")}`);
  } catch (error) {
    throw error instanceof RangeError ? refusal("its values are nested too deeply") : error;
  }
}
