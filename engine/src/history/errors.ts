import { RECORD_FORMAT } from "../model/record.ts";
import { QuestionError } from "../system/question-error.ts";

/** A build that cannot be read. The message says which, and what to do. */
export class HistoryError extends QuestionError {
  constructor(
    message: string,
    readonly fault: "missing" | "unreadable" | "damaged" | "newer",
    /** Several builds can fail over one file. */
    readonly file: string,
  ) {
    super(message);
  }
}

export function newerFormat(file: string, format: number): HistoryError {
  const message = `${file} has format ${format}, and this Culprit reads ${RECORD_FORMAT}. Upgrade it.`;
  return new HistoryError(message, "newer", file);
}

/** The format that a parsed record claims, if it is newer than ours. */
export function newerFormatOf(value: unknown): number | undefined {
  const format = typeof value === "object" && value !== null && "format" in value ? value.format : undefined;
  return typeof format === "number" && format > RECORD_FORMAT ? format : undefined;
}

export function orFault<Value>(read: () => Value): Value | HistoryError {
  try {
    return read();
  } catch (error) {
    if (error instanceof HistoryError) return error;
    throw error;
  }
}
