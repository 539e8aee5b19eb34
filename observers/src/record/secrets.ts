import fs from "node:fs";
import path from "node:path";
import { peekAtConfig, secretsAmong, secretsInConfig, setByFiles, type Variable } from "@culprit/engine/keys";

/** Those in a command's environment, and in the project's `.env` files and package.json. */
export function secretsOf(root: string, env: NodeJS.ProcessEnv): string[] {
  const files = fs.readdirSync(root).map((name) => path.join(root, name));
  const set = Object.entries(env).filter((entry): entry is Variable => entry[1] !== undefined);
  const manifest = peekAtConfig(path.join(root, "package.json"));
  return [...secretsAmong([...set, ...setByFiles(files)], root), ...secretsInConfig(manifest, root)];
}
