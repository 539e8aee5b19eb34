import type { PackedPaths, Paths } from "./paths.ts";
import { Segments } from "./segments.ts";

/** What a process that builds again and again keeps parsed. All of it is known by its hash, so none can be outdated. */
export class Resident {
  readonly segments = new Segments();
  paths: Paths | undefined;
  /** The paths of its last build, which the cache lacks if that build could not save them. */
  built: PackedPaths | undefined;
  /** The one thing that can be outdated: a shared cache that failed, and is left alone for a while. */
  pause: { server: string; until: number; why: string | undefined } | undefined;
}
