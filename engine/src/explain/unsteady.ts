import type { Pass } from "../build/pass.ts";
import { splitId } from "../inputs/kind.ts";
import { uncacheableInput } from "../inputs/uncacheable.ts";
import type { World } from "../inputs/world.ts";
import { diffValues, valueAt } from "../model/json.ts";
import { unsteadyOption } from "../model/plugin-wording.ts";
import type { Cause } from "../model/record.ts";

/** Calls out an option that a script config gave another value with all of its recorded reads the same. */
export function withUnsteadyAdvice(cause: Cause, { config, steps }: Pass, { options, optionsBefore }: World): Cause {
  const rerun = steps.get("config options")?.rerun;
  if (cause.kind !== "option" || !config?.unsteady || !config.file || !rerun || rerun.givenDiffered) return cause;
  const isUnprompted =
    rerun.via.length === 0 &&
    rerun.differed.length > 0 &&
    rerun.differed.every((id) => splitId(id)[0] === uncacheableInput.name);
  // After a failed build, the change may be an older one.
  const isNew = diffValues(valueAt(optionsBefore, cause.path), valueAt(options, cause.path)).length > 0;
  return isUnprompted && isNew ? { ...cause, ...unsteadyOption(config.file, config.unsteady, cause.path) } : cause;
}
