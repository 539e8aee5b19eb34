import fs from "node:fs";
import path from "node:path";
import { secretsAmong, setByFiles, type Variable } from "@culprit/engine/keys";

/** Those in a command's environment and the project's `.env` files. */
export function secretsOf(root: string, env: NodeJS.ProcessEnv): string[] {
  const files = fs.readdirSync(root).map((name) => path.join(root, name));
  const set = Object.entries(env).filter((entry): entry is Variable => entry[1] !== undefined);
  return secretsAmong([...set, ...setByFiles(files)], root);
}
