import type { AsyncKind, SyncKind } from "../../graph/request.ts";
import { dependOnToolchain } from "../config/toolchain.ts";
import type { App } from "../crawl.ts";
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
  /** Undefined where esbuild linked the scripts, or `relink` would not be exact. */
  joined?: Joined;
}

/** How a development link joined its scripts and stylesheets, so that `relink` can do a few of them again. */
export interface Joined {
  /** A blob of JSON: the `Plan`. */
  plan: string;
  /** For each script: its path, and a blob of JSON that lists its `Member`s. */
  paths: string[];
  members: string[];
  styles: JoinedStyles;
}

export interface JoinedStyles {
  /** A blob of JSON: the `StylePlan`. */
  plan: string;
  paths: string[];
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
