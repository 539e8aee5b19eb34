import { createHash } from "node:crypto";
import type { AsyncKind, SyncKind } from "../../graph/request.ts";
import { dependOnToolchain } from "../config/toolchain.ts";
import { type App, stepsOf } from "../crawl.ts";
import { PUBLIC_FOLDER } from "../resolve/resolve.ts";

/** An output, apart from any output folder. */
export interface LinkedFile {
  /** Without its hash. */
  name: string;
  /** Its path inside the output folder. */
  path: string;
  /** A blob. */
  content: string;
  bytes: number;
  entry?: string;
}

export interface Linked {
  files: LinkedFile[];
  /** A blob of JSON: for each output's name, the modules in it. */
  contents: string;
}

export const LINK_REQUEST = { name: "link", role: "link" } as const;

/** Makes the outputs from the compiled modules. `fingerprintOf(app)` stands for all that it takes from `app`. */
export function linkRequest(app: App): AsyncKind<Linked> {
  return {
    ...LINK_REQUEST,
    async run(_key, context) {
      dependOnToolchain(context);
      return (await import("./outputs.ts")).linkApp(context, app);
    },
  };
}

export function fingerprintOf({ entries, units }: App): string {
  const hash = createHash("sha256").update(entries.map(({ resolve }) => resolve?.node.hash).join());
  for (const key of [...units.keys()].sort()) {
    const unit = units.get(key);
    if (!unit) continue;
    const compiled = stepsOf(unit).map(({ key: part, node }) => `${part} ${node.hash}`);
    hash.update(`\n${compiled.sort().join()} ${unit.dependencies.map(({ resolve }) => resolve?.node.hash).join()}`);
  }
  return hash.digest("hex");
}

/** The files of `public/`, which go to the output as they are. */
export const publicRequest: SyncKind<LinkedFile[]> = {
  name: "public",
  role: "link",
  run: (_key, context) =>
    context.glob(`${PUBLIC_FOLDER}/**`).flatMap((file) => {
      const content = context.bytes(file);
      const path = file.slice(PUBLIC_FOLDER.length + 1);
      return content ? [{ name: path, path, content: context.putBlob(content), bytes: content.length }] : [];
    }),
};
