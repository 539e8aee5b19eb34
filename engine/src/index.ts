export * from "./api.ts";
export { build, clean, forecast } from "./build/build.ts";
export type * from "./model/index.ts";
export type * from "./settings.ts";
export { culpritVersion } from "./system/installation.ts";
export type * from "./plugins/types.ts";
export { sentenceText } from "./model/sentence.ts";
export { QuestionError } from "./system/question-error.ts";
export type * from "./watch/types.ts";
