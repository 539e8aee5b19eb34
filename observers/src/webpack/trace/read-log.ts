import { AsyncLocalStorage } from "node:async_hooks";
import { isInstalled } from "@culprit/engine/paths";
import type { TracedRead } from "../../bundler/notes.ts";
import type { LoaderContext } from "../types.ts";
import { caller } from "./caller.ts";

export function runningLoader({ loaders, loaderIndex = -1 }: LoaderContext): string | undefined {
  return loaders?.[loaderIndex]?.path;
}

export type Sighting = (
  { kind: "file"; path: string; key?: string[] } | { kind: "env"; name: string; value: string | null }
) & {
  /** Libraries look such a thing up once, and remember it for the modules that follow. */
  isSetting: boolean;
  counts?: (reader: string) => boolean;
};

interface Entry {
  sighting: Sighting;
  reader: string;
  loader: string | undefined;
  shared: boolean;
  modules: Set<string>;
}

/** Finding the caller is the slow part, and a library may read one variable in a hot loop. */
const MOST_LOOKS = 40;

/** What was read in this process, by whom, and for which module. */
export class ReadLog {
  readonly #compiling = new AsyncLocalStorage<{ module: string; context: LoaderContext }>();
  readonly #entries = new Map<string, Entry>();
  readonly #looks = new Map<string, { count: number; entry?: Entry }>();
  /** The files whose top-level code is running, innermost last. */
  readonly loading: string[] = [];

  /** What follows, and all that it starts, is done for this module until its last loader ends. */
  enter(module: string, context: LoaderContext): void {
    this.#compiling.enterWith({ module, context });
  }

  /** Says whether the read was somebody's other than the bundler's. */
  note(sighting: Sighting): boolean {
    const { module, context } = this.#compiling.getStore() ?? {};
    const loader = context && runningLoader(context);
    const what = sighting.kind === "env" ? `$${sighting.name}` : sighting.path + JSON.stringify(sighting.key);
    const place = `${what}\n${loader}\n${this.loading.at(-1)}`;
    const looks = this.#looks.get(place) ?? { count: 0 };
    this.#looks.set(place, looks);
    const entry = looks.count++ < MOST_LOOKS ? this.#entryFor(sighting, what, loader) : looks.entry;
    if (!entry) return false;
    looks.entry = entry;
    if (loader !== undefined && module !== undefined && !entry.shared) entry.modules.add(module);
    return true;
  }

  #entryFor(sighting: Sighting, what: string, loader: string | undefined): Entry | undefined {
    const reader = caller();
    if (reader === undefined || sighting.counts?.(reader) === false) return undefined;
    const shared = loader !== undefined && (this.loading.length > 0 || (sighting.isSetting && isInstalled(reader)));
    const id = [what, reader, loader, shared].join("\n");
    if (!this.#entries.has(id)) this.#entries.set(id, { sighting, reader, loader, shared, modules: new Set() });
    return this.#entries.get(id);
  }

  /** All since the process began: in watch mode a reader goes on using what it read for the first build. */
  reads(): TracedRead[] {
    return [...this.#entries.values()].map(({ sighting, reader, loader, shared, modules }) => ({
      reader,
      modules: [...modules],
      ...(loader !== undefined && { loader }),
      ...(shared && { shared }),
      ...(sighting.kind === "env"
        ? { kind: "env", name: sighting.name, value: sighting.value }
        : { kind: "file", path: sighting.path, ...(sighting.key && { keys: [sighting.key] }) }),
    }));
  }
}
