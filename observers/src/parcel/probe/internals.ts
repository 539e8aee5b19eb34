// The private parts of @parcel/core that the probe relies on.

export const NODE = { file: 0, request: 1, fileName: 2, env: 3, option: 4, glob: 5, configKey: 6 } as const;
export const EDGE = { subrequest: 2, update: 3, delete: 4, create: 5, createAbove: 6 } as const;
export const REASON = { startup: 1 << 6, error: 1 << 7 } as const;
export const REQUEST = {
  build: 1,
  bundleGraph: 2,
  assetGraph: 3,
  entry: 4,
  target: 5,
  parcelConfig: 6,
  path: 7,
  devDep: 8,
  asset: 9,
  config: 10,
  writeBundles: 11,
} as const;

export interface ContentGraph<Node> {
  nodes: (Node | null)[];
  getNode(id: number): Node | null | undefined;
  hasContentKey(key: string): boolean;
  getNodeIdByContentKey(key: string): number;
  getNodeByContentKey(key: string): Node | undefined;
  getNodeIdsConnectedFrom(id: number, edge?: number): number[];
  getNodeIdsConnectedTo: (id: number, edge?: number) => number[];
  hasEdge(from: number, to: number, edge: number): boolean;
}

export interface RequestGraphNode {
  id: string;
  type: number;
  requestType?: number;
  configKey?: string;
  result?: unknown;
}

export interface FileEvent {
  path: string;
  type: "create" | "update" | "delete";
}

export interface RequestGraph extends ContentGraph<RequestGraphNode> {
  invalidateNode: (this: RequestGraph, id: number, reason: number) => void;
  respondToFSEvents: (
    this: RequestGraph,
    events: FileEvent[],
    options: Options,
    ...rest: unknown[]
  ) => Promise<boolean>;
}

export interface Options extends Record<string, unknown> {
  projectRoot: string;
  cacheDir: string;
  mode: string;
  entries: string[];
  env: Record<string, string | undefined>;
  shouldDisableCache: boolean;
  parcelVersion: string;
}

export interface Request {
  id: string;
  type: number;
  input: { filePath?: string; dependency?: Dependency } | null;
  run: (context: unknown) => unknown;
}

export interface Tracker {
  graph: RequestGraph;
  options: Options;
  runRequest: (this: Tracker, request: Request, settings?: unknown) => Promise<unknown>;
  getRequestResult(id: string): Promise<unknown>;
  writeToCache: (this: Tracker, ...rest: unknown[]) => Promise<void>;
}

export interface TrackerModule {
  RequestGraph: { prototype: RequestGraph };
  default: { prototype: Tracker; init: (settings: { options: Options }) => Promise<Tracker> };
}

interface Dependency {
  specifier: string;
  sourcePath?: string;
}

export interface Asset {
  filePath: string;
  outputHash?: string;
  sideEffects: boolean;
  stats: { size: number };
  dependencies: Map<string, Dependency>;
}

export type AssetGraphNode = { correspondingRequest?: string } & (
  | { type: "asset"; value: Asset }
  | { type: "asset_group"; value: { filePath: string } }
  | { type: "dependency"; value: Dependency }
  | { type: "root" | "entry_specifier" | "entry_file" }
);

interface Bundle {
  target: { distDir: string };
  /** Its name, with `[hash]` in place of its hash. */
  displayName?: string;
  files: { filePath: string }[];
  getMainEntry(): { filePath: string } | undefined;
  traverseAssets(visit: (asset: { filePath: string }) => void): void;
}

export interface ParcelDiagnostic {
  message: string;
  codeFrames?: { filePath?: string; codeHighlights: { start: { line: number; column: number } }[] }[];
}

export interface BuildEvent {
  diagnostics?: ParcelDiagnostic[];
  bundleGraph?: { getBundles(): Bundle[]; getEntryBundles(): Bundle[] };
}

export interface Parcel {
  run: (this: Parcel) => Promise<unknown>;
  _init: (this: Parcel) => Promise<void>;
  _build: (this: Parcel, settings?: unknown) => Promise<BuildEvent>;
  _getResolvedParcelOptions(): Options;
}
