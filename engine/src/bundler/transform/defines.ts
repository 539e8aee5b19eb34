import type { Context } from "../../graph/context.ts";
import { inputId } from "../../inputs/kind.ts";
import { keyOfOption, optionInput } from "../../inputs/option.ts";
import type { Change, Diagnostic } from "../../model/index.ts";
import type { Store } from "../../store/store.ts";
import type { Compiled } from "./compiled.ts";

/** A first transform puts these in place of the environment. Its output, the probe, shows what the module mentions. */
export const PROCESS_ENV = "__culprit_process_env__";
export const META_ENV = "__culprit_meta_env__";
export const MARKERS = {
  "process.env": PROCESS_ENV,
  "globalThis.process.env": PROCESS_ENV,
  "import.meta.env": META_ENV,
};

/** Any define makes a transform a quarter slower, and none can match unless its first name is written or escaped. */
export function markersFor(text: string): Record<string, string> {
  return /\b(process|globalThis|meta)\b|\\u/.test(text) ? MARKERS : {};
}

export interface CompiledScript extends Compiled {
  /** A blob with the words of the probe, where that is not `code` itself. */
  words?: string;
}

export function wordsOf(probe: string): Set<string> {
  const spelled = probe.replaceAll(PROCESS_ENV, "globalThis.process.env").replaceAll(META_ENV, "import.meta.env");
  return new Set(spelled.match(/[\p{ID_Continue}$]+/gu));
}

function mentions(words: Set<string>, name: string): boolean {
  return [...wordsOf(name)].every((word) => words.has(word));
}

/** Reads the names of all defines, and the values of those alone that the module may use. */
export function mentionedDefines(context: Context, probe: string): Record<string, string> {
  const names = context.optionNames(["define"]);
  const words = names.length > 0 ? wordsOf(probe) : new Set<string>();
  const mentioned = names.filter((name) => mentions(words, name)).sort();
  return Object.fromEntries(mentioned.map((name) => [name, context.option(["define", name]) as string]));
}

/** esbuild's complaint names only the value, and would be laid on each module that uses it. */
export function wrongDefine(complaint: string, defines: Record<string, string>): Diagnostic | undefined {
  const value = /^Invalid define value \(.*?\): (.*)$/s.exec(complaint)?.[1];
  const name = Object.keys(defines).find((each) => defines[each] === value);
  if (name === undefined) return undefined;
  const fix = 'Text needs quotes of its own, as in "\\"/v1\\"".';
  return { message: `The option "define.${name}" is wrong: expected JSON text or a name. ${fix}`, inOptions: true };
}

/** Every script depends on the list of defines, but a name that it does not mention cannot change it. */
export function isUnmentionedDefine(read: string, change: Change, value: CompiledScript, store: Store): boolean {
  if (change.kind !== "option" || read !== inputId(optionInput, keyOfOption(["define"], "names"))) return false;
  const [, name] = change.path;
  // The same names in another order.
  if (name === undefined) return true;
  const probe = store.findBlob(value.words ?? value.code);
  return probe !== undefined && !mentions(wordsOf(probe.toString()), name);
}
