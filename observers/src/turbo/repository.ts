import { hash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { formatOf, redactConfig, tryParseConfig } from "@culprit/engine/keys";
import { type Json, type Snapshot, valueAt } from "@culprit/engine/model";
import { decodeText, digest, ifThere, lfDigest, toProjectPath, toSystemPath } from "@culprit/engine/system";
import type { Fact } from "../hashed/facts.ts";
import { type Lockfile, packageFacts, parseLockfile } from "../hashed/lockfiles.ts";

const LOCKFILES = ["package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock", "bun.lockb"];
/** A larger file is data, and is compared whole. */
const LARGEST_CONFIG_BYTES = 100_000;

/** The files of a repository as a run left them. Folders are given from its root; what comes back is project paths. */
export class Repository {
  /** The config files that were asked for, with secrets hidden. */
  readonly configs: Snapshot["files"] = {};
  readonly lockfile: string | undefined;
  readonly root: string;
  /** Values of variables, hashed by a task or not. */
  readonly secrets: string[];
  readonly #folder: string;
  readonly #locked: Lockfile | undefined;

  constructor(root: string, folder: string, secrets: string[]) {
    this.root = root;
    this.secrets = secrets;
    this.#folder = folder;
    this.lockfile = LOCKFILES.map((name) => this.pathOf(name)).find((file) => this.has(file));
    const bytes = this.lockfile && this.read(this.lockfile);
    this.#locked = this.lockfile && bytes ? parseLockfile(this.lockfile, decodeText(bytes)) : undefined;
  }

  pathOf(...parts: string[]): string {
    return toProjectPath(this.root, path.resolve(this.#folder, ...parts));
  }

  has(file: string): boolean {
    return fs.existsSync(toSystemPath(this.root, file));
  }

  /** Undefined for a folder too. */
  read(file: string): Buffer | undefined {
    const place = toSystemPath(this.root, file);
    return ifThere(() => (fs.statSync(place).isFile() ? fs.readFileSync(place) : undefined));
  }

  config(file: string): Json | undefined {
    if (Object.hasOwn(this.configs, file)) return this.configs[file];
    const bytes = this.read(file);
    const value = bytes && tryParseConfig(file, decodeText(bytes));
    return value === undefined ? undefined : (this.configs[file] = redactConfig(file, value));
  }

  turboConfig(folder = "."): string {
    const withComments = this.pathOf(folder, "turbo.jsonc");
    return this.has(withComments) ? withComments : this.pathOf(folder, "turbo.json");
  }

  /** A config file's keys are kept only if it still holds what Turborepo hashed. */
  fileFacts(folder: string, hashes: Record<string, string>): Fact[] {
    return Object.entries(hashes).map(([name, print]) => {
      const file = this.pathOf(folder, name);
      const bytes = formatOf(file) && file !== this.lockfile ? this.read(file) : undefined;
      const isAsHashed = bytes && bytes.length <= LARGEST_CONFIG_BYTES && gitHash(bytes) === print;
      const value = isAsHashed ? this.config(file) : undefined;
      return { subject: { kind: "file", file }, print, ...(value !== undefined && { value }) };
    });
  }

  /** What Turborepo's hash of a file with CRLF line endings would be with LF, if the file is still as it was hashed. */
  lfHash(file: string, print: string): string | undefined {
    const bytes = this.read(file);
    const lfHash = bytes && lfDigest(bytes, gitHash);
    return bytes && lfHash && gitHash(bytes) === print ? lfHash : undefined;
  }

  packageFacts(folder: string): Fact[] {
    const manifest = this.config(this.pathOf(folder, "package.json"));
    return this.#locked ? packageFacts(this.#locked, this.#locked.directOf(folder, manifest)) : [];
  }

  cacheFolder(given: string | undefined): string {
    const configured = given ?? valueAt(this.config(this.turboConfig()), ["cacheDir"]);
    return this.pathOf(typeof configured === "string" ? configured : ".turbo/cache");
  }

  outputs(files: string[]): { file: string; bytes: number; hash: string }[] {
    return files.toSorted().flatMap((name) => {
      const file = this.pathOf(name);
      const bytes = this.read(file);
      return bytes ? [{ file, bytes: bytes.length, hash: digest(bytes) }] : [];
    });
  }
}

function gitHash(bytes: Buffer): string {
  return hash("sha1", Buffer.concat([Buffer.from(`blob ${bytes.length}\0`), bytes]), "hex");
}
