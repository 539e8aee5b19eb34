import { posix } from "node:path";
import type { Cause } from "@culprit/engine/model";
import { definitionsOf } from "./ingredients.ts";
import type { TaskSummary } from "./notes.ts";
import type { Repository } from "./repository.ts";

/** Only for prose: a source file that came to the same result this time must stay an input. */
export function withAdvice(cause: Cause, tasks: TaskSummary[], repository: Repository): Cause {
  if (cause.kind !== "file" || cause.verdict !== "needless" || !cause.file.endsWith(".md") || cause.note) return cause;
  for (const task of tasks.filter(({ taskId }) => cause.modules.includes(taskId))) {
    const name = posix.relative(repository.pathOf(task.directory ?? "."), cause.file);
    const { inputs } = task.resolvedTaskDefinition;
    const [definition] = definitionsOf(task, repository);
    if (!definition || !Object.hasOwn(task.inputs, name) || !Array.isArray(inputs)) continue;
    const value = JSON.stringify([...(inputs.length > 0 ? inputs : ["$TURBO_DEFAULT$"]), `!${name}`]);
    const key = [...definition.path, "inputs"].join(".");
    return { ...cause, fix: `If no such task reads ${name}, set ${key} in ${definition.file} to ${value}.` };
  }
  return cause;
}
