import fs from "node:fs";
import path from "node:path";
import {
  DISPLACED_FOLDER,
  ensureStateFolder,
  errorCode,
  isRunning,
  ifThere,
  isAtOrInside,
  QuestionError,
  realPathOf,
  STATE_FOLDER,
  toProjectPath,
  toSystemPath,
  writeAtomically,
} from "@culprit/engine/system";

/** Its paths are project paths, so that a project which was moved after a kill is still put right. */
interface Entry {
  place: string;
  /** Where the original waits. */
  aside?: string;
  /** For a place that was not there: the outermost folder on the way to it that was not there either. */
  absentFrom?: string;
}

interface Journal {
  pid: number;
  entries: Entry[];
}

const FOLDER = `${STATE_FOLDER}/verify`;
const JOURNAL = `${FOLDER}/journal.json`;

/**
 * Moves the user's folders aside and leaves copies to build in, so that putting back is a rename, which changes no
 * byte and no time. Invariant: the journal names a move before it is made, so a kill at any moment can be undone.
 */
export class Safekeeping {
  readonly #root: string;
  readonly #entries: Entry[] = [];

  constructor(root: string) {
    this.#root = root;
    ensureStateFolder(root);
    const journal = toSystemPath(root, JOURNAL);
    fs.mkdirSync(path.dirname(journal), { recursive: true });
    try {
      fs.writeFileSync(journal, this.#journal(), { flag: "wx" });
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
      throw new QuestionError(`Another verify is running in ${root}. Wait for it; ${JOURNAL} names its process.`);
    }
  }

  holds(place: string): boolean {
    const real = this.#real(place);
    return this.#entries.some((entry) => isAtOrInside(this.#real(entry.place), real));
  }

  /** Whether a place can be moved, or emptied, without taking the project along. */
  canKeep(place: string): boolean {
    return !isAtOrInside(this.#real(place), this.#real(FOLDER));
  }

  keep(places: string[]): void {
    // Outer ones first, which cover the inner ones.
    for (const place of places.map((one) => this.#real(one)).sort((a, b) => a.length - b.length)) {
      if (this.holds(place) || !this.canKeep(place)) continue;
      if (fs.existsSync(place)) this.#moveAside(place);
      else this.#note({ place: this.#relative(place), absentFrom: this.#relative(outermostAbsent(place)) });
    }
  }

  /**
   * An output folder may hold sources, and the user may have saved one meanwhile. So a file that has changed is copied
   * first, unless it lies at or under a place that is `made` by the build.
   */
  putBack(made: string[], onRemark: (text: string) => void): void {
    const madePlaces = new Set(made.map((place) => this.#real(place)));
    const changed = this.#entries.flatMap(({ place, aside }) =>
      changedFiles(this.#real(place), aside && this.#real(aside), madePlaces),
    );
    if (changed.length > 0) {
      const displaced = newDisplacedFolder(this.#root);
      const nameOf = (file: string): string => this.#relative(file).replaceAll("../", "up/");
      for (const file of changed) copyWithTimes(file, toSystemPath(this.#root, `${displaced}/${nameOf(file)}`));
      onRemark(
        `Files that the tool does not list changed in its output folder, and are put back too. Their new versions are in ${displaced}.`,
      );
    }
    putBack(this.#root, this.#entries, (place) => fs.rmSync(place, { recursive: true, force: true, maxRetries: 5 }));
  }

  #moveAside(place: string): void {
    const moveTo = (aside: string): void => {
      this.#note({ place: this.#relative(place), aside: this.#relative(aside) });
      fs.renameSync(place, aside);
      copyWithTimes(aside, place);
    };
    try {
      moveTo(this.#real(`${FOLDER}/${this.#entries.length}`));
    } catch (error) {
      if (errorCode(error) !== "EXDEV") throw error;
      moveTo(`${place}.culprit-${process.pid}`);
    }
  }

  #note(entry: Entry): void {
    this.#entries.push(entry);
    writeAtomically(toSystemPath(this.#root, JOURNAL), this.#journal());
  }

  #journal(): string {
    return JSON.stringify({ pid: process.pid, entries: this.#entries } satisfies Journal);
  }

  /** A link must stay a link, or the build would write through its copy into the original. */
  #real(place: string): string {
    return realPathOf(toSystemPath(this.#root, place));
  }

  #relative(real: string): string {
    return toProjectPath(realPathOf(this.#root), real);
  }
}

/** Finishes the work of a verify that was killed. The user may have built since, so what is in the way is kept. */
export function putBackAfterKill(root: string, onRemark: (text: string) => void): void {
  const text = ifThere(() => fs.readFileSync(toSystemPath(root, JOURNAL), "utf8"));
  if (text === undefined) return;
  const { pid, entries } = (text === "" ? { entries: [] } : JSON.parse(text)) as Partial<Journal>;
  if (pid !== undefined && pid !== process.pid && isRunning(pid)) return;
  const displaced = newDisplacedFolder(root);
  let count = 0;
  putBack(root, entries ?? [], (place) => {
    if (!fs.existsSync(place)) return;
    copyWithTimes(place, toSystemPath(root, `${displaced}/${++count}-${path.basename(place)}`));
    fs.rmSync(place, { recursive: true, force: true, maxRetries: 5 });
  });
  const kept = count > 0 ? ` What lay in their place is in ${displaced}.` : "";
  onRemark(`A verify was cut short, so the cache and output are now put back as it found them.${kept}`);
}

/** A project path where nothing lies yet: what was displaced earlier may be the user's only copy. */
function newDisplacedFolder(root: string): string {
  for (let number = 1; ; number++) {
    const folder = `${DISPLACED_FOLDER}/verify-${number}`;
    if (!fs.existsSync(toSystemPath(root, folder))) return folder;
  }
}

function changedFiles(place: string, original: string | undefined, passedOver: Set<string>): string[] {
  const stat = passedOver.has(place) ? undefined : ifThere(() => fs.lstatSync(place));
  if (stat?.isDirectory()) {
    return fs
      .readdirSync(place)
      .flatMap((name) => changedFiles(path.join(place, name), original && path.join(original, name), passedOver));
  }
  const isSame = (other: string): boolean => fs.readFileSync(other).equals(fs.readFileSync(place));
  return !stat?.isFile() || (original && ifThere(() => isSame(original))) ? [] : [place];
}

function putBack(root: string, entries: Entry[], clear: (place: string) => void): void {
  const at = (file: string): string => toSystemPath(realPathOf(root), file);
  for (const { place, aside, absentFrom } of entries.toReversed()) {
    // With nothing aside, the original has not left its place, or is back in it.
    if (aside !== undefined && !fs.existsSync(at(aside))) continue;
    clear(at(place));
    if (aside !== undefined) {
      fs.mkdirSync(path.dirname(at(place)), { recursive: true });
      fs.renameSync(at(aside), at(place));
    } else if (absentFrom !== undefined) removeEmptyFolders(path.dirname(at(place)), at(absentFrom));
  }
  fs.rmSync(at(FOLDER), { recursive: true, force: true });
}

function removeEmptyFolders(innermost: string, outermost: string): void {
  for (let folder = innermost; isAtOrInside(outermost, folder); folder = path.dirname(folder)) {
    if (ifThere(() => fs.readdirSync(folder))?.length === 0) fs.rmdirSync(folder);
  }
}

/** Tools trust times, so a copy with new ones would not build as the original does. */
function copyWithTimes(from: string, to: string): void {
  const stat = fs.lstatSync(from);
  fs.mkdirSync(stat.isDirectory() ? to : path.dirname(to), { recursive: true });
  if (stat.isDirectory()) {
    for (const name of fs.readdirSync(from)) copyWithTimes(path.join(from, name), path.join(to, name));
  } else if (stat.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(from), to);
  else if (stat.isFile()) fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
  else return;
  fs.lutimesSync(to, stat.atimeMs / 1000, stat.mtimeMs / 1000);
}

function outermostAbsent(file: string): string {
  return fs.existsSync(path.dirname(file)) ? file : outermostAbsent(path.dirname(file));
}
