// Code that advice prints. It needs no import, beyond `fs` where it says so.
import type { Input } from "../stale/inputs.ts";
import type { ConfigText } from "./config-text.ts";

const member = (key: string): string => (/^[A-Za-z_$][\w$]*$/.test(key) ? key : `[${JSON.stringify(key)}]`);

/** Reads a JSON file without making it a build dependency, as `require` would. */
export function parsedCode(file: string): string {
  return `JSON.parse(fs.readFileSync(${JSON.stringify(file)}, "utf8"))`;
}

/** A `cache.version` that changes with these inputs. */
export function versionCode(inputs: Input[]): string {
  const values = inputs.flatMap((input) => {
    if (input.kind === "option") return [];
    if (input.kind === "env") return `process.env.${member(input.name)}`.replace(".[", "[");
    if (input.kind === "file" || !input.file.endsWith("package.json"))
      return `fs.readFileSync(${JSON.stringify(input.file)}, "utf8")`;
    return [parsedCode(input.file), ...input.path.map(member)].join("?.");
  });
  return `version: JSON.stringify([${[...new Set(values)].join(", ")}])`;
}

/** webpack takes named lists of build dependencies, and Rspack one list. */
export function dependenciesCode(tool: string, name: string, files: string[], config: ConfigText): string {
  const list = `[${files.map((file) => config.request(file)).join(", ")}]`;
  return `buildDependencies: ${tool === "webpack" ? `{ ${name}: ${list} }` : list}`;
}
