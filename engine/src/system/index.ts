export {
  decodeText,
  DISPLACED_FOLDER,
  ensureStateFolder,
  errorCode,
  errorMessage,
  ifThere,
  STATE_FOLDER,
  writeAtomically,
} from "./files.ts";
export { lineAndColumnOf } from "./diagnostics.ts";
export { gitState } from "./git.ts";
export { contentHashes, digest, lfDigest } from "./hash.ts";
export { distFile } from "./installation.ts";
export { LIMITS } from "./limits.ts";
export { nestsTooDeeply } from "./nesting.ts";
export * from "./paths.ts";
export { isRunning } from "./processes.ts";
export { QuestionError } from "./question-error.ts";
export { realPathOf } from "./real-paths.ts";
export { masked } from "./secret-text.ts";
