import type { Config } from "../../bundler/config/config.ts";
import { parseAddress, REMOTE_VARIABLE } from "../../bundler/config/remote.ts";
import { secrecyOf } from "../../explain/redactor.ts";
import type { RequestNode, Step } from "../../graph/request.ts";
import { describeInput, type Edge } from "../../inputs/inputs.ts";
import type { World } from "../../inputs/world.ts";
import { formatOf } from "../../keys/formats.ts";
import { isRevealed, redactConfig, redactValue, secretsIn } from "../../keys/redact.ts";
import { describeSubject, type Json } from "../../model/index.ts";

/** A shorter value, such as the `password` of a database for tests, turns up in code by chance. */
const SHORTEST_SOUGHT = 12;

/**
 * Gives, for a result, the secrets that went into it: whatever it or its needs read that a record would hide. Its code
 * may hold them, and its fingerprints would let them be guessed. A library's read of a variable such as GITHUB_TOKEN
 * is not recorded, so the result is also searched for the values of those that look like secrets.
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

  const sought = Object.entries(world.env).flatMap(([name, value = ""]) => {
    const secret = name === REMOTE_VARIABLE ? (parseAddress(value)?.password ?? "") : value;
    const isSought = name === REMOTE_VARIABLE || (secretsIn(value, [name]).length > 0 && !isRevealed(name, secrecy));
    return isSought && secret.length >= SHORTEST_SOUGHT ? [{ name, secret }] : [];
  });
  const inBytes = ({ blobs = [], value, warnings }: RequestNode): string[] => {
    if (sought.length === 0) return [];
    const parts = [JSON.stringify([value, warnings]), ...blobs.map((blob) => world.store.findBlob(blob))];
    const found = sought.filter(({ secret }) => parts.some((part) => part?.includes(secret)));
    return found.map(({ name }) => describeSubject({ kind: "env", name }));
  };
  return (node) => [...new Set([...inNode(node), ...inBytes(node)])];
}
