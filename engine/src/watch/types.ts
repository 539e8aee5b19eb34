import type { BuildSettings } from "../settings.ts";

/** As for a build, but `mode` defaults to `development`, and `signal` closes the watcher. */
export interface WatchSettings extends BuildSettings {
  /** Serves the output on 127.0.0.1, with live reload. Port 0 takes any free one. Default port: 3000. */
  serve?: { port?: number };
  /** Trouble that is not a failed build, such as a full disk. Watching goes on. Default: a process warning. */
  onError?: (error: Error) => void;
}

export interface Watcher {
  /** Where the output is served, with `serve`. */
  readonly url?: string;
  /** Cancels a running build, and resolves once nothing is left running. No record follows the call. */
  close(): Promise<void>;
}
