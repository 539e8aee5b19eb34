import type { JsonObject } from "@culprit/engine/model";

/** Each entry of `configured` and `inferred` is `NAME=unsalted hash of the value`. */
export interface SummaryVariables {
  specified: { env: string[] | null; passThroughEnv: string[] | null };
  configured: string[] | null;
  inferred: string[] | null;
}

export interface TaskSummary {
  taskId: string;
  task: string;
  hash: string;
  /** Git's hash of each file, by its path from `directory`. */
  inputs: Record<string, string>;
  hashOfExternalDependencies: string;
  cache: { status: "HIT" | "MISS" };
  command: string;
  cliArguments: string[];
  logFile: string | null;
  /** Missing in a repository of one package. */
  directory?: string;
  dependencies: string[];
  resolvedTaskDefinition: JsonObject;
  expandedOutputs: string[];
  environmentVariables: SummaryVariables;
  /** Missing for a task that its package has no script for. */
  execution?: { startTime: number; endTime: number; exitCode: number | null; error?: string };
}

/** The parts of Turborepo's run summary that we use. */
export interface Summary {
  turboVersion: string;
  globalCacheInputs: {
    rootKey: string;
    files: Record<string, string>;
    hashOfExternalDependencies: string;
    hashOfInternalDependencies: string;
    environmentVariables: SummaryVariables;
    engines: JsonObject | null;
  };
  execution: { command: string; startTime: number; endTime: number; exitCode: number };
  envMode: string;
  frameworkInference: boolean;
  tasks: TaskSummary[];
}

export interface CacheUse {
  reads: boolean;
  writes: boolean;
  /** Where a flag or a variable gives it. */
  folder?: string;
}

export type TurboNotes =
  | {
      /** The repository's root. */
      folder: string;
      summary: Summary;
      cache: CacheUse;
      /** The variables that were hashed, still in clear. */
      env: Record<string, string>;
    }
  /** It failed before it ran a task. */
  | { summary?: undefined; startTime: number; endTime: number; exitCode: number };

export function hashedNames({ configured, inferred }: SummaryVariables): string[] {
  return [...(configured ?? []), ...(inferred ?? [])].map((pair) => pair.slice(0, pair.indexOf("=")));
}
