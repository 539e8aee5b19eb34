import fs from "node:fs";
import path from "node:path";
import { namesIn } from "../../inputs/listing.ts";
import { STATE_FOLDER } from "../../system/files.ts";
import { digest } from "../../system/hash.ts";
import { isAtOrInside, isInside, namesInPath, toProjectPath } from "../../system/paths.ts";
import type { Traced } from "../protocol.ts";
import { outsideFrame, type Watch } from "./callers.ts";
import { OWN_CODE } from "./own-code.ts";

type Look = "code" | "file" | "presence" | "listing";

const LOOKS: Record<Look, (file: string) => string> = {
  code: (file) => digest(fs.readFileSync(file)),
  file: (file) => digest(fs.readFileSync(file)),
  presence: (file) => (fs.existsSync(file) ? "there" : ""),
  listing: (folder) => JSON.stringify(namesIn(folder)),
};

/** All that this worker has touched, each thing once. Libraries read once and remember, so nothing is forgotten. */
export class Trace {
  readonly root: string;
  /** Whether reads through `fs` and `process.env` count. Code always does. */
  isOn = false;
  /** While it is off: the reads that count all the same. */
  watch: Watch | undefined;
  readonly #known = new Set<string>();
  readonly #written = new Set<string>();
  #fresh: Traced[] = [];

  constructor(root: string) {
    this.root = root;
  }

  counts(what: keyof Watch, name = ""): boolean {
    // Printing a stack may itself read a source map.
    return this.isOn || (this.watch?.[what](() => this.quietly(outsideFrame) ?? "", name) ?? false);
  }

  add(traced: Traced): void {
    if (this.#isNew(JSON.stringify(traced))) this.#fresh.push(traced);
  }

  /** Called before the read itself, so that a save in between shows as a difference. */
  look(type: Look, file: string, seen?: string): void {
    if (this.#isNoInput(file) || (type === "file" && this.#known.has(`code ${file}`))) return;
    if (!this.#isNew(`${type} ${file}`)) return;
    this.#fresh.push({ type, path: this.pathOf(file), seen: seen ?? this.quietly(() => LOOKS[type](file)) ?? "" });
  }

  /** What it makes itself is no input. */
  wrote(file: string): void {
    this.#written.add(file);
  }

  pathOf(file: string): string {
    return toProjectPath(this.root, file);
  }

  /** Runs a read of our own. Undefined if it fails. */
  quietly<Value>(read: () => Value): Value | undefined {
    const { isOn, watch } = this;
    this.watch = undefined;
    this.isOn = false;
    try {
      return read();
    } catch {
      return undefined;
    } finally {
      this.isOn = isOn;
      this.watch = watch;
    }
  }

  take(): Traced[] {
    // Node reads a module's file through `fs`, at times before the hooks' word of it has arrived.
    const isCode = (file: string): boolean => this.#known.has(`code ${path.resolve(this.root, file)}`);
    const fresh = this.#fresh.filter(
      (each) => !((each.type === "file" || each.type === "presence") && isCode(each.path)),
    );
    this.#fresh = [];
    return fresh;
  }

  #isNew(id: string): boolean {
    return this.#known.size < this.#known.add(id).size;
  }

  #isNoInput(file: string): boolean {
    if (isInside(OWN_CODE, file) || /^\/(proc|sys|dev)(\/|$)/.test(file) || namesInPath(file).includes(STATE_FOLDER))
      return !isAtOrInside(this.root, file) || this.pathOf(file).startsWith(STATE_FOLDER);
    return this.#written.has(file) || this.#written.has(path.dirname(file));
  }
}
