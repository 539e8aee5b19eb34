import type { Config } from "../../bundler/config/config.ts";
import { secrecyOf } from "../../explain/redactor.ts";
import type { RequestNode, Step } from "../../graph/request.ts";
import { describeInput, type Edge } from "../../inputs/inputs.ts";
import type { World } from "../../inputs/world.ts";
import { formatOf } from "../../keys/formats.ts";
import { isRevealed, redactConfig, redactValue } from "../../keys/redact.ts";
import { describeSubject, type Json } from "../../model/index.ts";

/**
 * Gives, for a result, the secrets that went into it: whatever it or its needs read that a record would hide. Its code
 * may hold them, and its fingerprints would let them be guessed.
 */
export function secretFinder(
  world: World,
  config: Config,
  steps: ReadonlyMap<string, Step>,
): (node: RequestNode) => string[] {
  const secrecy = secrecyOf(config);
  const known = new Map<string, string[]>();
  const once = (id: string, find: () => string[]): string[] => {
    const found = known.get(id) ?? find();
    known.set(id, found);
    return found;
  };

  const inRead = ([id, fingerprint]: Edge): string[] => {
    const read = describeInput(id);
    const isHidden = (redact: (value: Json) => Json): boolean => {
      const seen = fingerprint.startsWith("!") ? undefined : world.unpack(fingerprint);
      return seen?.value === undefined || JSON.stringify(redact(seen.value)) !== JSON.stringify(seen.value);
    };
    const isSecret =
      fingerprint !== "" &&
      ((read.kind === "env" && read.name !== "*" && !isRevealed(read.name, secrecy)) ||
        (read.kind === "option" && isHidden((value) => redactValue(value, read.path, secrecy))) ||
        (read.kind === "key" && isHidden((value) => redactConfig(read.file, value, read.path, secrecy))) ||
        (read.kind === "file" &&
          !read.presenceOnly &&
          (formatOf(read.file) === "dotenv" || config.remote?.passwordIn?.includes(read.file))));
    return isSecret ? [describeSubject(read)] : [];
  };
  const inNeed = (id: string): string[] => {
    const step = steps.get(id);
    return step ? inNode(step.node) : ["unknown"];
  };
  const inNode = ({ reads, needs }: RequestNode): string[] => [
    ...new Set([
      ...reads.flatMap((read) => once(`read ${read.join("\0")}`, () => inRead(read))),
      ...needs.flatMap(([id]) => once(`need ${id}`, () => inNeed(id))),
    ]),
  ];
  return inNode;
}
