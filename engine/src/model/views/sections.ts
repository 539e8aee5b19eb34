import { shortPath } from "../file-names.ts";
import { formatMs } from "../format.ts";
import type { Sentence } from "../sentence.ts";
import type { DetailsLink, DetailsSection } from "./details.ts";
import type { Scene } from "./scene.ts";
import { some } from "./some.ts";
import { wordsFor } from "./status.ts";

const MOST_SENTENCES = 20;
const MOST_LINKS = 10;

// Each gives a list, which is empty where there is nothing to say.

export function textSection(heading: string, sentences: Sentence[]): DetailsSection[] {
  const { items, more } = some(sentences, MOST_SENTENCES);
  return items.length === 0 ? [] : [{ heading, sentences: items, links: [], more }];
}

export function linkSection(heading: string, links: DetailsLink[]): DetailsSection[] {
  const { items, more } = some(links, MOST_LINKS);
  return items.length === 0 ? [] : [{ heading, sentences: [], links: items, more }];
}

export function moduleLink(scene: Scene, path: string): DetailsLink {
  const redone = scene.cameOutSame.has(path) ? "same result" : formatMs(scene.modules.get(path)?.ms ?? 0);
  const kept = scene.stale.has(path) ? "may be stale" : wordsFor(scene).kept;
  return { label: shortPath(path), note: scene.rebuilt.has(path) ? redone : kept, selects: { kind: "module", path } };
}

/** The rebuilt ones first, slowest first. */
export function moduleSection(scene: Scene, heading: string, paths: readonly string[]): DetailsSection[] {
  const msOf = (path: string) => (scene.rebuilt.has(path) ? (scene.modules.get(path)?.ms ?? 0) : -1);
  const links = [...new Set(paths)].sort((a, b) => msOf(b) - msOf(a)).map((path) => moduleLink(scene, path));
  return linkSection(heading, links);
}
