import type { Context } from "../../graph/context.ts";
import { sumOf } from "../../model/lists.ts";
import type { Compiled } from "../transform/compiled.ts";
import type { Plan } from "./joined/join.ts";
import { type Member, render, slotsIn } from "./joined/render.ts";
import { hashOfShape, originOf, wrapperOf } from "./joined/shape.ts";
import type { Linked, LinkedFile } from "./link.ts";
import { mapComment } from "./urls.ts";

/**
 * Exactly what a whole link would give, where only the `edited` units' results changed and their imports did not.
 * Undefined where it takes a whole link. `context` gets only the reads and blobs that are new: those of the link that
 * made `before` still stand, and so do its warnings.
 */
export function relink(context: Context, before: Linked, edited: ReadonlyMap<string, Compiled>): Linked | undefined {
  const { joined } = before;
  if (!joined) return undefined;
  const read = <Value>(blob = ""): Value => JSON.parse(context.blob(blob).toString()) as Value;
  const plan = read<Plan>(joined.plan);
  const editsIn = plan.map(([, keys]) => keys.filter((key) => edited.has(key)).length);
  if (sumOf(editsIn, (count) => count) !== edited.size) return undefined;

  const [paths, memberBlobs] = [[...joined.paths], [...joined.members]];
  const files = new Map(before.files.map((file) => [file.path, file]));
  const replace = (old: string, path: string, content: string): void => {
    const bytes = Buffer.byteLength(content);
    files.set(old, { ...(files.get(old) as LinkedFile), path, content: context.putBlob(content), bytes });
  };
  const isRenamed = (index: number): boolean => paths[index] !== joined.paths[index];
  for (const [index, [frame]] of plan.entries()) {
    if (!editsIn[index] && !slotsIn(frame).some(isRenamed)) continue;
    const members = read<Member[]>(memberBlobs[index]);
    for (const member of members) {
      const compiled = edited.get(member.key);
      if (!compiled) continue;
      const origin = originOf(member.key, compiled);
      const wrapper = /^[jt]s$/.test(compiled.loader) && wrapperOf(context, origin);
      if (!wrapper || hashOfShape(wrapper, compiled.loader) !== member.shape) return undefined;
      member.origin &&= origin;
    }
    const old = joined.paths[index] ?? "";
    const wrapped = members.map((member) => [member, member.origin && wrapperOf(context, member.origin)] as const);
    const { path, text, map } = render(frame, wrapped, paths, files.has(`${old}.map`));
    paths[index] = path;
    memberBlobs[index] = context.putBlob(JSON.stringify(members));
    replace(old, path, map === undefined ? text : text + mapComment(path));
    if (map !== undefined) replace(`${old}.map`, `${path}.map`, map);
  }

  const renames = joined.paths.flatMap((old, index) => (isRenamed(index) ? [[old, paths[index] ?? ""] as const] : []));
  for (const { path, content, entry } of before.files) {
    if (entry === undefined || !path.endsWith(".html") || renames.length === 0) continue;
    const page = context.blob(content).toString();
    replace(
      path,
      path,
      renames.reduce((html, [old, renamed]) => html.replaceAll(old, renamed), page),
    );
  }
  return { ...before, files: [...files.values()], joined: { ...joined, paths, members: memberBlobs } };
}
