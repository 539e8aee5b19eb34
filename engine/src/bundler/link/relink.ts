import type { Context } from "../../graph/context.ts";
import { sumOf } from "../../model/lists.ts";
import type { Compiled } from "../transform/compiled.ts";
import type { Plan } from "./joined/join.ts";
import { type Frame, type Member, render, slotsIn } from "./joined/render.ts";
import { hashOfShape, originOf, wrapperOf } from "./joined/shape.ts";
import type { Joined, Linked, LinkedFile } from "./link.ts";
import { type Draft, withNewNames } from "./names.ts";
import { isStylesheet } from "./units.ts";
import { mapComment } from "./urls.ts";

/**
 * Exactly what a whole link would give, where only the `edited` units' results changed and their imports did not.
 * Undefined where it takes a whole link. `context` gets only the reads and blobs that are new: those of the link that
 * made `before` still stand, and so do its warnings.
 */
export async function relink(
  context: Context,
  before: Linked,
  edited: ReadonlyMap<string, Compiled>,
): Promise<Linked | undefined> {
  if (!before.joined) return undefined;
  const styles = new Map([...edited].filter(([, compiled]) => isStylesheet(compiled)));
  const scripts = new Map([...edited].filter(([key]) => !styles.has(key)));
  const files = new PatchedFiles(context, before.files);
  let joined: Joined | undefined = before.joined;
  if (styles.size > 0) {
    const linked = await (await import("./joined/styles.ts")).relinkStyles(context, joined.styles, styles);
    if (!linked) return undefined;
    for (const [index, output] of linked.outputs.entries()) files.replace(joined.styles.paths[index] ?? "", output);
    joined = { ...joined, styles: linked.joined };
  }
  joined = rejoin(context, joined, scripts, files);
  return joined && { ...before, files: files.withPagesUpdated(), joined };
}

/** Renders the scripts that hold an edited module, or name a file that has been renamed. */
function rejoin(
  context: Context,
  joined: Joined,
  edited: ReadonlyMap<string, Compiled>,
  files: PatchedFiles,
): Joined | undefined {
  const read = <Value>(blob = ""): Value => JSON.parse(context.blob(blob).toString()) as Value;
  const plan = read<Plan>(joined.plan);
  const editsIn = plan.map(([, keys]) => keys.filter((key) => edited.has(key)).length);
  if (sumOf(editsIn, (count) => count) !== edited.size) return undefined;

  const reframed = renameInFrames(plan, files.renames);
  const [paths, memberBlobs] = [[...joined.paths], [...joined.members]];
  const isRenamed = (index: number): boolean => paths[index] !== joined.paths[index];
  for (const [index, [frame]] of plan.entries()) {
    if (!editsIn[index] && !reframed.has(frame) && !slotsIn(frame).some(isRenamed)) continue;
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
    const rendered = render(frame, wrapped, paths, files.hasMap(old));
    paths[index] = rendered.path;
    memberBlobs[index] = context.putBlob(JSON.stringify(members));
    files.replace(old, rendered);
  }
  const planBlob = reframed.size > 0 ? context.putBlob(JSON.stringify(plan)) : joined.plan;
  return { ...joined, plan: planBlob, paths, members: memberBlobs };
}

/** An entry names its script of class names outright, and not by a slot. Gives the frames that it changed. */
function renameInFrames(plan: Plan, renames: ReadonlyMap<string, string>): Set<Frame> {
  const changed = new Set<Frame>();
  if (renames.size === 0) return changed;
  for (const [frame] of plan) {
    const head = withNewNames(frame.head, renames);
    if (head !== frame.head) changed.add(frame);
    frame.head = head;
  }
  return changed;
}

/** The last link's files, in their order, each known by the path that it had then. */
class PatchedFiles {
  readonly renames = new Map<string, string>();
  readonly #context: Context;
  readonly #files: Map<string, LinkedFile>;

  constructor(context: Context, before: LinkedFile[]) {
    this.#context = context;
    this.#files = new Map(before.map((file) => [file.path, file]));
  }

  hasMap(old: string): boolean {
    return this.#files.has(`${old}.map`);
  }

  replace(old: string, { path, text, map }: Draft): void {
    if (path !== old) this.renames.set(old, path);
    this.#put(old, path, map === undefined ? text : text + mapComment(path));
    if (map !== undefined) this.#put(`${old}.map`, `${path}.map`, map);
  }

  withPagesUpdated(): LinkedFile[] {
    for (const { path, content, entry } of this.#files.values()) {
      if (entry !== undefined && path.endsWith(".html") && this.renames.size > 0)
        this.#put(path, path, withNewNames(this.#context.blob(content).toString(), this.renames));
    }
    return [...this.#files.values()];
  }

  #put(old: string, path: string, text: string): void {
    const [content, bytes] = [this.#context.putBlob(text), Buffer.byteLength(text)];
    this.#files.set(old, { ...(this.#files.get(old) as LinkedFile), path, content, bytes });
  }
}
