export { decodeText, errorCode, errorMessage, ifThere, writeAtomically } from "./files.ts";
export { distFile } from "./installation.ts";
export { toProjectPath, toSystemPath } from "./paths.ts";
export { QuestionError } from "./question-error.ts";
