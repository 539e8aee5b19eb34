import Module, { isBuiltin, register } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { IMPORT_FROM, type Resolved } from "../protocol.ts";
import { OWN_CODE } from "./own-code.ts";
import type { Trace } from "./trace.ts";

type ResolveFilename = (specifier: string, parent: { filename?: string } | undefined, ...rest: unknown[]) => string;

/** Loads the user's code, and traces every module that it brings in, by `import` or by `require`. */
export class CodeLoader {
  /** Node remembers a failed import for as long as the thread lives. */
  hasFailed = false;
  readonly #trace: Trace;
  readonly #channel = new MessageChannel();

  constructor(trace: Trace) {
    this.#trace = trace;
    const port = this.#channel.port2;
    const data = { port, ownCode: pathToFileURL(OWN_CODE).href };
    register(pathToFileURL(path.join(OWN_CODE, "worker-hooks.js")), { data, transferList: [port] });

    // The hooks see no `require`, and Node 20 has no public way to.
    const loader = Module as unknown as { _resolveFilename: ResolveFilename };
    const resolveFilename = loader._resolveFilename.bind(Module);
    loader._resolveFilename = (specifier, parent, ...rest) => {
      if (isBuiltin(specifier) || parent?.filename?.startsWith(OWN_CODE))
        return resolveFilename(specifier, parent, ...rest);
      const [paths] = (rest[1] as { paths?: string[] } | undefined)?.paths ?? [];
      const folder = paths ?? (parent?.filename ? path.dirname(parent.filename) : trace.root);
      const resolved: Resolved = { specifier, folder };
      try {
        return (resolved.file = resolveFilename(specifier, parent, ...rest));
      } finally {
        this.#note(resolved);
      }
    };
  }

  /** `tool` has the module count as the entry of a tool, under that name or else the plugin's. */
  async import(specifier: string, from: string, tool?: { name?: string }): Promise<Record<string, unknown>> {
    const parent = pathToFileURL(path.resolve(this.#trace.root, from, "culprit")).href;
    const target = path.isAbsolute(specifier) ? pathToFileURL(specifier).href : specifier;
    // Only for the places of errors in TypeScript: it has Node read the map of every library too.
    if (/\.m?ts$/.test(specifier)) process.setSourceMapsEnabled(true);
    const asked = IMPORT_FROM + encodeURIComponent(JSON.stringify([target, parent]));
    try {
      const loaded = (await import(asked)) as Record<string, unknown>;
      const url = tool && import.meta.resolve(asked);
      if (url?.startsWith("file:"))
        this.#trace.add({ type: "tool", ...tool, path: this.#trace.pathOf(fileURLToPath(url)) });
      return loaded;
    } catch (error) {
      this.hasFailed = true;
      throw error;
    }
  }

  /** Takes in what the hooks have reported. */
  drain(): void {
    for (let message; (message = receiveMessageOnPort(this.#channel.port1));) this.#note(message.message as Resolved);
  }

  #note({ specifier, folder, file, hash }: Resolved): void {
    const trace = this.#trace;
    if (file?.startsWith(OWN_CODE)) return;
    if (file !== undefined) trace.look("code", file, hash);
    const written = specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier;
    const isPath = path.isAbsolute(written) || written.startsWith(".");
    if (!isPath && /^[a-z]+:/.test(written)) return;
    trace.add({
      type: "import",
      specifier: isPath ? `./${trace.pathOf(path.resolve(folder, written))}` : written,
      from: isPath ? "." : trace.pathOf(folder),
      ...(file !== undefined && { found: trace.pathOf(file) }),
    });
  }
}
