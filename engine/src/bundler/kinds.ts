import type { SyncKind } from "../graph/request.ts";
import { splitId } from "../inputs/kind.ts";
import type { GraphRequest } from "../model/index.ts";
import { builtInRequests } from "../plugins/built-in/select.ts";
import { pluginOptionRequest } from "../plugins/plugin-option.ts";
import { tracedRequest } from "../plugins/traced.ts";
import { entriesRequest } from "./config/entries.ts";
import { targetRequests } from "./config/targets.ts";
import { toolchainRequest } from "./config/toolchain.ts";
import { tsconfigRequests } from "./config/tsconfig.ts";
import { LINK_REQUEST, publicRequest } from "./link/link.ts";
import { nearestRequest, realFolderRequest } from "./resolve/locate.ts";
import { resolveRequest } from "./resolve/resolve.ts";
import { jsonKeyRequest, transformRequest } from "./transform/transform.ts";

/** Every kind of request that another may need. The graph finds them here when it checks a stored one. */
export const NEEDED_KINDS: readonly SyncKind<unknown>[] = [
  realFolderRequest,
  nearestRequest,
  resolveRequest,
  toolchainRequest,
  ...targetRequests,
  ...tsconfigRequests,
  ...builtInRequests,
  pluginOptionRequest,
  tracedRequest,
];

type Described = Pick<SyncKind<unknown>, "name" | "role" | "moduleOf">;

const WORK: Described[] = [
  resolveRequest,
  entriesRequest,
  transformRequest,
  jsonKeyRequest,
  LINK_REQUEST,
  publicRequest,
];

/** What a stored request is, from its id alone. */
export function describeRequest(id: string): Pick<GraphRequest, "role" | "module"> {
  const [name, key] = splitId(id);
  const kind = WORK.find((each) => each.name === name);
  return { role: kind?.role ?? "settings", ...(kind?.moduleOf && { module: kind.moduleOf(key) }) };
}
