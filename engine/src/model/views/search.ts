import { shortPath } from "../file-names.ts";
import { formatValue } from "../format.ts";
import { isJsonObject, type Json } from "../json.ts";
import { subjectId, type Subject } from "../record.ts";
import { describeSubject } from "../wording.ts";
import type { DetailsLink } from "./details.ts";
import type { Scene } from "./scene.ts";
import { moduleLink } from "./sections.ts";
import { type Some, someAs } from "./some.ts";
import { subjectTarget } from "./targets.ts";

const MOST_HITS = 12;
const LONGEST_VALUE = 24;

interface Candidate {
  text: string;
  /** It was a cause, or was rebuilt. */
  isNews: boolean;
  link: () => DetailsLink;
}

/** What has every word of `text` in its name: matches in the last part first, then the news, then the shortest. */
export function search(scene: Scene, text: string): Some<DetailsLink> {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const ranked = (words.length === 0 ? [] : candidatesOf(scene)).flatMap((candidate) => {
    const name = candidate.text.toLowerCase();
    if (!words.every((word) => name.includes(word))) return [];
    const end = name.split(/\/| › /).at(-1) ?? name;
    const closeness = words.some((word) => end.startsWith(word)) ? 2 : Number(words.some((word) => end.includes(word)));
    return [{ ...candidate, rank: 2 * closeness + Number(candidate.isNews) }];
  });
  ranked.sort((a, b) => b.rank - a.rank || a.text.length - b.text.length || (a.text < b.text ? -1 : 1));
  return someAs(ranked, MOST_HITS, ({ link }) => link());
}

function candidatesOf(scene: Scene): Candidate[] {
  const { files, options, optionsFile, env, packages } = scene.record.snapshot;
  const subjects = new Map<string, Candidate>();
  const add = (subject: Subject, value: Json | undefined, mark?: DetailsLink["mark"]) => {
    const label = describeSubject(subject);
    const note = () => (mark ? "cause" : formatValue(value, LONGEST_VALUE));
    const link = () => ({ label, note: note(), ...(mark && { mark }), selects: subjectTarget(subject) });
    subjects.set(subjectId(subject), { text: label, isNews: mark !== undefined, link });
  };
  for (const [file, content] of Object.entries(files)) {
    if (file !== optionsFile) for (const [path, value] of keysIn(content)) add({ kind: "key", file, path }, value);
  }
  for (const [path, value] of keysIn(options)) {
    add({ kind: "option", path, ...(optionsFile !== undefined && { file: optionsFile }) }, value);
  }
  for (const [name, value] of Object.entries(env)) add({ kind: "env", name }, value ?? undefined);
  for (const [folder, version] of Object.entries(packages)) {
    add({ kind: "package", name: shortPath(folder) }, version);
  }
  for (const { causes, mark } of scene.groups) {
    for (const cause of causes)
      if (cause.kind !== "file" || !scene.modules.has(cause.file)) add(cause, undefined, mark);
  }
  return [
    ...subjects.values(),
    ...[...scene.modules.keys()].map((path) => ({
      text: path,
      isNews: scene.rebuilt.has(path),
      link: () => moduleLink(scene, path),
    })),
    ...scene.outputs.map(({ id, label }) => ({
      text: label,
      isNews: false,
      link: (): DetailsLink => ({ label, note: "output", selects: { kind: "node", id } }),
    })),
  ];
}

function keysIn(value: Json, path: string[] = []): [string[], Json][] {
  if (!isJsonObject(value)) return [];
  return Object.entries(value).flatMap(([key, inner]): [string[], Json][] => [
    [[...path, key], inner],
    ...keysIn(inner, [...path, key]),
  ]);
}
