import fs from "node:fs";
import path, { posix } from "node:path";
import { stampOf, vouches } from "../inputs/disk.ts";
import type { Output } from "../model/index.ts";
import type { Store } from "../store/store.ts";
import { BuildError } from "../system/diagnostics.ts";
import { ensureStateFolder, errorCode, errorMessage, ifThere, writeAtomically } from "../system/files.ts";
import { digest } from "../system/hash.ts";
import { outputListFile } from "../system/own-outputs.ts";
import { toSystemPath } from "../system/paths.ts";
import type { LinkedFile } from "./link/link.ts";

/** A file that we wrote. The list lies outside the cache, so that it outlives `culprit clean`. */
interface Written extends LinkedFile {
  stamp?: string;
}

/** Brings the output folder up to date. Invariant: it never replaces or removes a file that we did not write. */
export function emit(root: string, outDir: string, files: LinkedFile[], store: Store): Output[] {
  const listFile = outputListFile(root, outDir);
  const listText = ifThere(() => fs.readFileSync(listFile, "utf8")) ?? "[]";
  const before = parseList(listText);
  const ours = new Map(before.map((file) => [file.path, file]));
  const inProject = (file: LinkedFile): string => posix.join(outDir, file.path);
  const onDisk = (file: LinkedFile): string => toSystemPath(root, inProject(file));

  const checked = files.map((file): Written => ({ ...file, stamp: stampOf(onDisk(file)) }));
  // Contents are fetched before anything is written, so that a lost one leaves the last output whole.
  const writes = checked.flatMap((file) => {
    const known = ours.get(file.path);
    if (known?.content === file.content && vouches(known.stamp, file.stamp ?? "") && file.stamp) return [];
    const present = ifThere(() => fs.readFileSync(onDisk(file)));
    if (present && digest(present) === file.content) return [];
    if (present && !known) {
      const message =
        "The build would replace this file, which Culprit did not write. Remove it, or choose another --out-dir.";
      throw new BuildError({ file: inProject(file), message });
    }
    return [{ file, content: store.blob(file.content) }];
  });
  const wanted = new Set(files.map((file) => file.path));
  const obsolete = before.filter((file) => !wanted.has(file.path));

  const saveList = (list: Written[]): void => {
    ensureStateFolder(root);
    writeAtomically(listFile, JSON.stringify(list));
  };
  try {
    // Claimed first, so that after a crash the next build knows them for ours.
    if (writes.length > 0) saveList([...before, ...files.filter((file) => !ours.has(file.path))]);
    for (const file of obsolete.filter((each) => files.some((other) => isInTheWay(each, other))))
      remove(onDisk(file), toSystemPath(root, outDir));
    // Pages last: they must never point at a file that is not there yet.
    for (const { file, content } of writes.sort((a, b) => Number(isPage(a.file)) - Number(isPage(b.file)))) {
      writeAtomically(onDisk(file), content);
      file.stamp = stampOf(onDisk(file));
    }
    for (const file of obsolete) remove(onDisk(file), toSystemPath(root, outDir));
    if (writes.length > 0 || JSON.stringify(checked) !== listText) saveList(checked);
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    throw new BuildError({ file: outDir, message: `The output cannot be written: ${errorMessage(error)}` });
  }

  const byName = new Map(before.map((file) => [file.name, file]));
  const names = new Set(files.map((file) => file.name));
  const output = (file: LinkedFile, change: Output["change"]): Output => {
    const { name, entry, bytes, content } = file;
    return { name, file: inProject(file), ...(entry !== undefined && { entry }), bytes, change, hash: content };
  };
  return [
    ...files.map((file) =>
      output(
        file,
        ours.get(file.path)?.content === file.content ? "same" : byName.has(file.name) ? "changed" : "added",
      ),
    ),
    ...obsolete.filter((file) => !names.has(file.name)).map((file) => output(file, "removed")),
  ];
}

function isPage(file: LinkedFile): boolean {
  return file.path.endsWith(".html");
}

/** A file has become a folder, or a folder a file. */
function isInTheWay(old: LinkedFile, wanted: LinkedFile): boolean {
  return wanted.path.startsWith(`${old.path}/`) || old.path.startsWith(`${wanted.path}/`);
}

/** With the folders that it leaves empty. */
function remove(file: string, outDir: string): void {
  if (!ifThere(() => fs.lstatSync(file))?.isFile()) return;
  fs.rmSync(file, { force: true });
  for (
    let folder = path.dirname(file);
    folder.length > outDir.length && ifThere(() => fs.readdirSync(folder))?.length === 0;
    folder = path.dirname(folder)
  ) {
    fs.rmdirSync(folder);
  }
}

function parseList(text: string): Written[] {
  try {
    return (JSON.parse(text) as Written[]).filter((file) => !file.path.split(/[\\/]/).includes(".."));
  } catch {
    return [];
  }
}
