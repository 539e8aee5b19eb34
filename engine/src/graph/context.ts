import { envInput, readVariable } from "../inputs/env.ts";
import { aboveInput, entryInput, fileInput, LINK, SPELLED } from "../inputs/file.ts";
import { globInput, matchesOf } from "../inputs/glob.ts";
import type { Inputs } from "../inputs/inputs.ts";
import { keyInput, keyOfKey } from "../inputs/key.ts";
import { inputId, type InputKind } from "../inputs/kind.ts";
import { keyOfOption, optionInput } from "../inputs/option.ts";
import { timestampInput } from "../inputs/timestamp.ts";
import { toolInput, type ToolName } from "../inputs/tool.ts";
import { uncacheableInput } from "../inputs/uncacheable.ts";
import type { World } from "../inputs/world.ts";
import { type Depth, type Diagnostic, type Json, type KeyPath, seenAt, valueAt } from "../model/index.ts";
import { BuildError } from "../system/diagnostics.ts";
import { decodeText } from "../system/files.ts";
import { projectPathFrom } from "../system/paths.ts";
import type { RequestNode, Step, SyncKind } from "./request.ts";

export type Entry = { type: "file" | "folder" } | { type: "link"; target: string };

const CONFIG_KEY_FLAG = keyOfOption(["featureFlags", "configKeyInvalidation"], "value");
const GRANULAR_OPTION_FLAG = keyOfOption(["featureFlags", "granularOptionInvalidation"], "value");

/** The failure of a request that this one needs. */
export class NeedFailed extends BuildError {}

/** A request's only way to the world. It records each read, with the fingerprint that was seen. */
export class Context {
  readonly reads = new Map<string, string>();
  readonly needs = new Map<string, string>();
  readonly blobs = new Set<string>();
  readonly warnings: Diagnostic[] = [];
  readonly #inputs: Inputs;
  readonly #stepOf: <Value>(kind: SyncKind<Value>, key: string) => Step<Value>;

  constructor(inputs: Inputs, stepOf: <Value>(kind: SyncKind<Value>, key: string) => Step<Value>) {
    this.#inputs = inputs;
    this.#stepOf = stepOf;
  }

  /** For code that runs plugins. Nothing that is read from it is recorded. */
  get world(): World {
    return this.#inputs.world;
  }

  /** The same view of the world, for reads that this request is not to depend on. */
  aside(): Context {
    return new Context(this.#inputs, this.#stepOf);
  }

  /** For a run that builds on an earlier result, and so rests on all that it did. */
  carryOn({ reads, needs, warnings = [] }: RequestNode): void {
    for (const [id, fingerprint] of reads) this.reads.set(id, fingerprint);
    for (const [id, hash] of needs) this.needs.set(id, hash);
    this.warnings.push(...warnings);
  }

  /** Records a read of any kind, and gives its fingerprint. */
  read(kind: InputKind, key: string): string {
    const id = inputId(kind, key);
    const fingerprint = this.#inputs.fingerprint(id);
    this.reads.set(id, fingerprint);
    return fingerprint;
  }

  need<Value>(kind: SyncKind<Value>, key: string): Value {
    const { node } = this.#stepOf(kind, key);
    this.needs.set(node.id, node.hash);
    if (node.errors) throw new NeedFailed(...node.errors);
    return node.value as Value;
  }

  bytes(file: string): Buffer | undefined {
    const { disk, usesTimestamps } = this.#inputs.world;
    this.read(usesTimestamps ? timestampInput : fileInput, file);
    return usesTimestamps ? disk.readUnhashed(file) : disk.read(file);
  }

  text(file: string): string | undefined {
    const content = this.bytes(file);
    return content && decodeText(content);
  }

  /** What lies at a path whose folder is a real one. */
  entry(file: string): Entry | undefined {
    const seen = this.read(entryInput, file);
    if (seen === "file" || seen === "folder") return { type: seen };
    return seen === ""
      ? undefined
      : { type: "link", target: seen.slice((seen.startsWith(LINK) ? LINK : SPELLED).length) };
  }

  /** The nearest `name` in `folder` or above it, where `folder` is one of the project's parents. */
  above(folder: string, name: string): string | undefined {
    return this.read(aboveInput, `${folder}/${name}`) || undefined;
  }

  glob(pattern: string): string[] {
    const { world } = this.#inputs;
    return (
      (world.unpack(this.read(globInput, pattern))?.value as string[] | undefined) ?? matchesOf(pattern, world.disk)
    );
  }

  /** Undefined where the key or the file is absent. */
  key(file: string, path: KeyPath, depth: Depth = "value"): Json | undefined {
    this.read(keyInput, keyOfKey(file, path, depth));
    if (this.#isOff(CONFIG_KEY_FLAG)) this.read(fileInput, file);
    const config = this.#inputs.world.config(file);
    if (config instanceof BuildError) throw config;
    return seenAt(valueAt(config, path), depth);
  }

  keyNames(file: string, path: KeyPath): string[] {
    return this.key(file, path, "names") as string[];
  }

  option(path: KeyPath, depth: Depth = "value"): Json | undefined {
    this.read(optionInput, keyOfOption(path, depth));
    if (this.#isOff(GRANULAR_OPTION_FLAG)) this.read(optionInput, keyOfOption(path.slice(0, 1), "value"));
    return seenAt(valueAt(this.#inputs.world.options, path), depth);
  }

  optionNames(path: KeyPath): string[] {
    return this.option(path, "names") as string[];
  }

  env(name: string): string | undefined {
    this.read(envInput, name);
    return readVariable(name, this.#inputs.world)?.value;
  }

  tool(name: ToolName): string {
    return this.read(toolInput, name);
  }

  /** Has this request run in every build. `reason` is a sentence. */
  uncacheable(name: string, reason: string): void {
    this.reads.set(inputId(uncacheableInput, name), reason || "It gave no reason.");
  }

  warn(warning: Diagnostic): void {
    this.warnings.push(warning);
  }

  /** Stores a large part of the result, and gives the hash by which the result refers to it. */
  putBlob(content: string | Buffer): string {
    const hash = this.#inputs.world.store.putBlob(content);
    this.blobs.add(hash);
    return hash;
  }

  blob(hash: string): Buffer {
    return this.#inputs.world.store.blob(hash);
  }

  /** A path that is absolute, or relative to `folder`, as the graph names it. */
  pathFrom(folder: string, file: string): string {
    return projectPathFrom(this.#inputs.world.disk.root, folder, file);
  }

  /** For libraries that want one. What they do with it must be recorded by other means. */
  systemPath(file: string): string {
    return this.#inputs.world.disk.systemPath(file);
  }

  #isOff(flag: string): boolean {
    // The request that loads the options runs before there are any.
    return "featureFlags" in this.#inputs.world.options && this.read(optionInput, flag) === "false";
  }
}
