export * from "./api.ts";
export { build, clean, forecast } from "./build/build.ts";
export { invalidateTag } from "./build/invalidate.ts";
export type * from "./settings.ts";
export { culpritVersion } from "./system/installation.ts";
export type * from "./plugins/types.ts";
export { sentenceText } from "./model/sentence.ts";
export { QuestionError } from "./system/question-error.ts";
export type * from "./watch/types.ts";

// Named one by one, since each is a promise to users' programs: only what the functions above take and give.
export type { KeyExplanation } from "./model/explain-key.ts";
export type { Chain, ChainStep, ModuleExplanation } from "./model/explain-module.ts";
export type { Forecast, ForecastCause } from "./model/forecast.ts";
export type {
  ContentHashes,
  Depth,
  DetailedRecord,
  Graph,
  GraphModule,
  GraphRequest,
  Read,
  Rerun,
  Snapshot,
} from "./model/graph.ts";
export type { ChangeKind, Json, JsonObject } from "./model/json.ts";
export type { Readers } from "./model/readers.ts";
export type {
  BuildRecord,
  CacheEvent,
  Cause,
  Change,
  Diagnostic,
  Download,
  Downloads,
  FixEdit,
  Ignored,
  OptionMetric,
  Output,
  OutputAdvice,
  Phase,
  Place,
  SharedUse,
  Subject,
  Tool,
  Verdict,
} from "./model/record.ts";
export type { Sentence, Span } from "./model/sentence.ts";
export type { CauseTrend, Trends } from "./model/trends.ts";
export type { Mismatch, Suspect, Verification } from "./model/verification.ts";
