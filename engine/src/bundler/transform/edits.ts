import remapping from "@jridgewell/remapping";
import { simple } from "acorn-walk";
import MagicString from "magic-string";
import type { Script } from "./compiled.ts";
import { parseCompiled } from "./syntax.ts";

/** A compiled script after the edits in `text`, with a map that still leads to the source. */
export function edited({ code, map }: Script, text: MagicString, file: string): Script {
  if (!text.hasChanged()) return { code, map };
  const step = map && text.generateMap({ hires: "boundary", source: file }).toString();
  return { code: text.toString(), map: step && remapping([step, map], () => null).toString() };
}

/** In brackets of its own, `a < b` cannot be taken for the start of type arguments. */
export function bracketComparisons(script: Script, file: string): Script {
  const text = new MagicString(script.code);
  simple(parseCompiled(script.code), {
    BinaryExpression({ operator, start, end }) {
      if (operator === "<" || operator === "<<") text.prependRight(start, "(").appendLeft(end, ")");
    },
  });
  return edited(script, text, file);
}
