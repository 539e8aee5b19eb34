import { closest, distance } from "fastest-levenshtein";
import * as z from "zod";
import type { Json } from "../../model/index.ts";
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
    return [
      {
        path,
        message:
          path.length > 0 ? `The option "${path.join(".")}" is wrong: ${fault}.` : "The options must be an object.",
      },
    ];
  });
}

function unknownOption(parent: string[], key: string): OptionFault {
  const known = namesAt(optionsSchema, parent);
  const nearest = closest(key, known);
  const advice =
    distance(key.toLowerCase(), nearest.toLowerCase()) <= 3
      ? `Did you mean "${nearest}"?`
      : `Known here: ${known.join(", ")}.`;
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
