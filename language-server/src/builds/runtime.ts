import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { foldersOnPath, NODE_PROGRAM } from "@culprit/engine/programs";

const OLDEST_NODE = { major: 20, minor: 19 };

export interface Runtime {
  program: string;
  env: NodeJS.ProcessEnv;
}

/** The `node` of the settings; or that which a terminal would use, so that both run plugins alike; or the editor's own. */
export async function findRuntime(nodePath?: string): Promise<Runtime> {
  const { ELECTRON_RUN_AS_NODE: _asNode, ...env } = process.env;
  if (nodePath) {
    if (path.isAbsolute(nodePath) && (await isRecentEnough(nodePath))) return { program: nodePath, env };
    throw new Error(
      `The setting culprit.nodePath is "${nodePath}". Give the full path of Node ${OLDEST_NODE.major}.${OLDEST_NODE.minor} or newer, or leave it empty.`,
    );
  }
  // A relative entry of PATH would find a program of the project's.
  const folders = foldersOnPath(env).filter((folder) => path.isAbsolute(folder));
  for (const folder of folders) {
    const program = path.join(folder, NODE_PROGRAM);
    if (await isRecentEnough(program)) return { program, env };
  }
  return { program: process.execPath, env: { ...env, ELECTRON_RUN_AS_NODE: "1" } };
}

async function isRecentEnough(program: string): Promise<boolean> {
  try {
    const { stdout } = await promisify(execFile)(program, ["--version"], { windowsHide: true });
    const [major = 0, minor = 0] = stdout.slice(1).split(".").map(Number);
    return major > OLDEST_NODE.major || (major === OLDEST_NODE.major && minor >= OLDEST_NODE.minor);
  } catch {
    return false;
  }
}
