import type { Pass } from "../build/pass.ts";
import { splitId } from "../inputs/kind.ts";
import { uncacheableInput } from "../inputs/uncacheable.ts";
import type { World } from "../inputs/world.ts";
import { FIX_TITLES } from "../model/fix-wording.ts";
import { diffValues, valueAt } from "../model/json.ts";
import { unsteadyOption } from "../model/plugin-wording.ts";
import type { Cause, FixEdit } from "../model/record.ts";
import { occursOnce, onlyMatch, type Remedy, textNow } from "./remedy.ts";

/** Calls out an option that a script config gave another value with all of its recorded reads the same. */
export function unsteadyAdvice(cause: Cause, { config, steps }: Pass, world: World): Remedy | undefined {
  const { options, optionsBefore } = world;
  const rerun = steps.get("config options")?.rerun;
  if (cause.kind !== "option" || !config?.unsteady || !config.file || !rerun || rerun.givenDiffered) return undefined;
  const isUnprompted =
    rerun.via.length === 0 &&
    rerun.differed.length > 0 &&
    rerun.differed.every((id) => splitId(id)[0] === uncacheableInput.name);
  // After a failed build, the change may be an older one.
  const isNew = diffValues(valueAt(optionsBefore, cause.path), valueAt(options, cause.path)).length > 0;
  if (!isUnprompted || !isNew) return undefined;
  const edit = blocklistEdit(config.file, textNow(config.file, world), cause.path.join("."));
  return { ...unsteadyOption(config.file, config.unsteady, cause.path), ...(edit && { edit }) };
}

/** Only for a config that is written plainly enough to be sure where the pattern goes. */
function blocklistEdit(file: string, text: string, option: string): FixEdit | undefined {
  const hasList = text.includes("optionInvalidation");
  const find = onlyMatch(text, hasList ? /\bblocklist: \[/g : /^export default \{/gm)?.[0];
  if (find === undefined || !occursOnce(text, find)) return undefined;
  const pattern = JSON.stringify(option);
  const space = /^export default \{(\s*)/m.exec(text)?.[1] ?? " ";
  const added = hasList ? `${pattern}, ` : `${space}optionInvalidation: { blocklist: [${pattern}] },`;
  return { kind: "replace", title: FIX_TITLES.blocklist(option), file, find, replacement: find + added };
}
