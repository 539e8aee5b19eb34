import fs from "node:fs";
import path, { posix } from "node:path";
import type { Session } from "../../build/session.ts";
import { stampOf, vouches } from "../../inputs/disk.ts";
import type { Diagnostic, Output } from "../../model/index.ts";
import { BuildError } from "../../system/diagnostics.ts";
import {
  DISPLACED_FOLDER,
  ensureStateFolder,
  errorCode,
  errorMessage,
  ifThere,
  temporaryNameFor,
  writeAtomically,
} from "../../system/files.ts";
import { digest } from "../../system/hash.ts";
import {
  outputListFile,
  outputListText,
  readOutputList,
  staysInside,
  temporaryPathOf,
} from "../../system/own-outputs.ts";
import { toProjectPath, toSystemPath } from "../../system/paths.ts";
import { realPathOf } from "../../system/real-paths.ts";
import type { LinkedFile } from "../link/link.ts";
import { planFor, type Written } from "./plan.ts";

const REFUSAL =
  "The build would replace this file, which Culprit did not write. Remove it, or choose another --out-dir.";

export interface Emitted {
  outputs: Output[];
  /** Of this writing alone: no later build repeats them. */
  outputWarnings?: Diagnostic[];
}

/** Brings the output folder up to date. Invariant: no byte is lost that we did not write, even if we are killed. */
export function emit(session: Session, files: LinkedFile[]): Emitted {
  try {
    return new OutputFolder(session).update(files);
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    throw new BuildError({ file: session.outDir, message: `The output cannot be written: ${errorMessage(error)}` });
  }
}

class OutputFolder {
  readonly #session: Session;
  readonly #root: string;
  readonly #outDir: string;
  readonly #real: string;
  readonly #listFile: string;

  constructor(session: Session) {
    this.#session = session;
    this.#root = session.root;
    this.#outDir = session.outDir;
    this.#real = realPathOf(toSystemPath(this.#root, this.#outDir));
    this.#listFile = outputListFile(this.#root, this.#real);
  }

  update(files: LinkedFile[]): Emitted {
    const listed = readOutputList<Written>(this.#listFile) ?? this.#listFromHistory();
    if (this.#isAsListed(files, listed)) return { outputs: this.#outputs(files, listed) };
    ensureStateFolder(this.#root);
    return this.#change(files, listed);
  }

  /** What the last build into this folder recorded. */
  #listFromHistory(): Written[] {
    const isHere = ({ file, name }: Output): boolean =>
      posix.dirname(file) === posix.join(this.#outDir, posix.dirname(name));
    for (const { tool, outputs } of this.#session.history?.newestFirst() ?? []) {
      if (tool !== "culprit" || !outputs.some(isHere)) continue;
      return outputs
        .filter(({ change }) => change !== "removed")
        .map(({ file, name, bytes, hash = "" }): Written => {
          const inside = toProjectPath(toSystemPath(this.#root, this.#outDir), toSystemPath(this.#root, file));
          return { path: inside, name, bytes, content: hash };
        })
        .filter((line) => staysInside(line) && !this.#isInput(line.path));
    }
    return [];
  }

  #isInput(file: string): boolean {
    const { disk } = this.#session.inputs.world;
    return Boolean(disk.sighting(toProjectPath(this.#root, realPathOf(this.#at(file)))).hash);
  }

  #isAsListed(files: LinkedFile[], listed: Written[]): boolean {
    const isSame = (line: Written, file?: LinkedFile): boolean =>
      line.path === file?.path && line.content === file.content && line.name === file.name;
    return (
      listed.length === files.length &&
      listed.every((line, index) => isSame(line, files[index])) &&
      listed.every((line) => line.stamp && vouches(line.stamp, stampOf(this.#at(line.path))))
    );
  }

  #change(files: LinkedFile[], before: Written[]): Emitted {
    const plan = planFor(this.#real, files, before, (file) => this.#isInput(file));
    if (plan.refused.length > 0)
      throw new BuildError(...plan.refused.map((file) => ({ file: this.#inProject(file), message: REFUSAL })));
    // Contents are fetched before anything is written, so that a lost one leaves the last output whole.
    const writes = plan.writes.map((file) => ({ file, content: this.#session.store.blob(file.content) }));
    const outputWarnings = plan.altered.map((file) => this.#keepCopy(file));

    for (const file of before.flatMap((line) => temporaryPathOf(line) ?? [])) this.#remove(file);
    // Claimed first, so that after a kill the next build knows them, and the temporary file, for ours.
    const claimedVia = path.basename(temporaryNameFor(this.#real));
    const claims = plan.writes.map((file) => ({ ...file, stamp: undefined, claimedVia }));
    if (claims.length > 0) this.#saveList([...before, ...claims]);
    for (const file of plan.inTheWay) this.#remove(file);
    // Pages last: they must never point at a file that is not there yet.
    for (const { file, content } of writes.sort((a, b) => Number(isPage(a.file)) - Number(isPage(b.file)))) {
      writeAtomically(this.#at(file.path), content, claimedVia);
      file.stamp = stampOf(this.#at(file.path));
    }
    for (const file of plan.removals) if (!plan.inTheWay.includes(file)) this.#remove(file);
    this.#saveList(plan.list);
    return { outputs: this.#outputs(files, before), outputWarnings };
  }

  #keepCopy(file: LinkedFile): Diagnostic {
    const content = fs.readFileSync(this.#at(file.path));
    const copy = `${DISPLACED_FOLDER}/${digest(content).slice(0, 8)}-${posix.basename(file.path)}`;
    writeAtomically(toSystemPath(this.#root, copy), content);
    const message = `Something else changed this output, so it was written again. What it held is in ${copy}.`;
    return { file: this.#inProject(file), message };
  }

  /** With the folders that it leaves empty. */
  #remove(file: string): void {
    const place = this.#at(file);
    const isThere = (at: string, kind: "isFile" | "isDirectory"): boolean | undefined =>
      ifThere(() => fs.lstatSync(at, { throwIfNoEntry: false }))?.[kind]();
    if (isThere(place, "isFile")) fs.rmSync(place, { force: true });
    for (let folder = path.dirname(place); folder.length > this.#real.length; folder = path.dirname(folder)) {
      const isFolder = isThere(folder, "isDirectory");
      if (isFolder === undefined) continue;
      if (!isFolder || fs.readdirSync(folder).length > 0) return;
      fs.rmdirSync(folder);
    }
  }

  #saveList(list: Written[]): void {
    writeAtomically(this.#listFile, outputListText(list), `${path.basename(this.#listFile)}.tmp`);
  }

  #outputs(files: LinkedFile[], listed: Written[]): Output[] {
    const before = listed.filter((line) => !line.claimedVia);
    const contents = new Map(before.map((file) => [file.path, file.content]));
    const namesBefore = new Set(before.map((file) => file.name));
    const [names, paths] = [new Set(files.map((file) => file.name)), new Set(files.map((file) => file.path))];
    const output = (file: LinkedFile, change: Output["change"]): Output => {
      const { name, entry, bytes, content } = file;
      return { name, file: this.#inProject(file), ...(entry !== undefined && { entry }), bytes, change, hash: content };
    };
    const changeOf = (file: LinkedFile): Output["change"] =>
      contents.get(file.path) === file.content ? "same" : namesBefore.has(file.name) ? "changed" : "added";
    return [
      ...files.map((file) => output(file, changeOf(file))),
      ...before.filter((file) => !paths.has(file.path) && !names.has(file.name)).map((file) => output(file, "removed")),
    ];
  }

  #at(file: string): string {
    return path.join(this.#real, file);
  }

  #inProject(file: LinkedFile): string {
    return posix.join(this.#outDir, file.path);
  }
}

function isPage(file: LinkedFile): boolean {
  return file.path.endsWith(".html");
}
