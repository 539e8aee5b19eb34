import { parseConfig, plain, tryParseConfig } from "../keys/formats.ts";
import { type Json, type JsonObject, valueAt } from "../model/json.ts";
import type { Mode } from "../settings.ts";
import type { Store } from "../store/store.ts";
import { BuildError } from "../system/diagnostics.ts";
import { decodeText } from "../system/files.ts";
import { digest } from "../system/hash.ts";
import type { Disk } from "./disk.ts";
import { checkSizeToParse } from "./refusals.ts";

export interface WorldParts {
  disk: Disk;
  store: Store;
  mode: Mode;
  env: Readonly<Record<string, string | undefined>>;
  signal?: AbortSignal;
  /** The build has no cache, and must take nothing from an earlier one. */
  isCold?: boolean;
}

const LONGEST_INLINE_VALUE = 100;
const STORED = "#";

/** Everything outside the engine, as one build sees it. Only inputs look at it; requests go through their context. */
export class World {
  readonly disk: Disk;
  readonly store: Store;
  readonly mode: Mode;
  readonly env: WorldParts["env"];
  readonly signal: AbortSignal | undefined;
  readonly isCold: boolean;
  readonly now = Date.now();
  /** Set once the config is loaded, before any request that reads an option. */
  options: JsonObject = {};
  optionsBefore: JsonObject | undefined;
  readonly #configs = new Map<string, Json | undefined | BuildError>();

  constructor({ disk, store, mode, env, signal, isCold = false }: WorldParts) {
    this.disk = disk;
    this.store = store;
    this.mode = mode;
    this.env = env;
    this.signal = signal;
    this.isCold = isCold;
  }

  get usesTimestamps(): boolean {
    return valueAt(this.options, ["cache", "strategy"]) === "timestamp";
  }

  /** A config file, parsed once a build. Undefined if it is absent. */
  config(file: string): Json | undefined | BuildError {
    if (!this.#configs.has(file)) {
      try {
        const content = this.disk.read(file);
        if (content) checkSizeToParse(file, content);
        this.#configs.set(file, content && plain(parseConfig(file, decodeText(content))));
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
        this.#configs.set(file, error);
      }
    }
    return this.#configs.get(file);
  }

  /** Undefined also if it does not parse. */
  validConfig(file: string): Json | undefined {
    const config = this.config(file);
    return config instanceof BuildError ? undefined : config;
  }

  configBefore(file: string): Json | undefined {
    const content = this.disk.readBefore(file);
    return content && tryParseConfig(file, decodeText(content));
  }

  /** A fingerprint from which `unpack` gets the value back, so that a change can be told with its old value. */
  pack(value: Json | undefined): string {
    const text = value === undefined ? "" : JSON.stringify(value);
    return text.length <= LONGEST_INLINE_VALUE ? text : STORED + this.store.putBlob(text, digest(text));
  }

  /** Undefined if the cache has lost the value. */
  unpack(fingerprint: string): { value: Json | undefined } | undefined {
    const text = fingerprint.startsWith(STORED) ? this.store.findBlob(fingerprint.slice(1))?.toString() : fingerprint;
    return text === undefined ? undefined : { value: text === "" ? undefined : (JSON.parse(text) as Json) };
  }
}
