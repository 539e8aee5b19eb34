import { distance } from "fastest-levenshtein";
import * as z from "zod";
import { isJsonObject, type Json, valueAt } from "../../model/index.ts";
import { optionsSchema } from "./schema.ts";

export interface OptionFault {
  path: string[];
  message: string;
}

export function faultsInOptions(options: Json): OptionFault[] {
  return (optionsSchema.safeParse(options).error?.issues ?? []).flatMap((issue) => {
    const path = issue.path.map(String);
    if (issue.code === "unrecognized_keys") return issue.keys.map((key) => unknownOption(path, key));
    const fault = issue.message.replace(/^Invalid \w+: /, "");
    const written = valueAt(options, path);
    const isChoice = issue.code === "invalid_value" && typeof written === "string";
    const advice = isChoice ? didYouMean(written, issue.values.map(String)) : undefined;
    return [
      {
        path,
        message:
          path.length > 0
            ? `The option "${path.join(".")}" is wrong: ${fault}.${advice ? ` ${advice}` : ""}`
            : "The options must be an object.",
      },
    ];
  });
}

/** Any feature flag is allowed, so a slip in one of ours would do nothing, and nobody would be told. */
export function doubtsInOptions(options: Json): OptionFault[] {
  const flags = valueAt(options, ["featureFlags"]);
  const ours = namesAt(optionsSchema, ["featureFlags"]);
  return Object.keys(isJsonObject(flags) ? flags : {}).flatMap((name) => {
    const advice = ours.includes(name) ? undefined : didYouMean(name, ours);
    return advice ? [{ path: ["featureFlags", name], message: `Culprit has no flag "${name}". ${advice}` }] : [];
  });
}

const MOST_SLIPS = 3;

function didYouMean(written: string, known: string[]): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");
  const slipsTo = (name: string): number => distance(plain(written), plain(name));
  // With more than half of it changed, a short name is another word.
  const near = known.filter((name) => slipsTo(name) <= Math.min(MOST_SLIPS, name.length / 2));
  const [nearest] = near.sort((a, b) => slipsTo(a) - slipsTo(b));
  return nearest && `Did you mean "${nearest}"?`;
}

/** What other tools take as options, and Culprit on its command line. */
const FLAGS = new Map([
  ["mode", "--mode"],
  ["outDir", "--out-dir"],
  ["cacheDir", "--cache-dir"],
]);

function unknownOption(parent: string[], key: string): OptionFault {
  const known = namesAt(optionsSchema, parent);
  const flag = parent.length === 0 ? FLAGS.get(key) : undefined;
  const advice = flag
    ? `Did you mean the flag ${flag}?`
    : (didYouMean(key, known) ?? `Known here: ${known.join(", ")}.`);
  return { path: [...parent, key], message: `There is no option "${[...parent, key].join(".")}". ${advice}` };
}

function namesAt(schema: unknown, path: string[]): string[] {
  if (schema instanceof z.ZodOptional) return namesAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((each) => namesAt(each, path));
  if (schema instanceof z.ZodArray) return namesAt(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  const [first, ...rest] = path;
  return first === undefined ? Object.keys(schema.shape) : namesAt(schema.shape[first], rest);
}
