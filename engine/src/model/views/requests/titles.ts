import { shortPath } from "../../file-names.ts";
import type { GraphRequest } from "../../graph.ts";
import { code, say, type Sentence } from "../../sentence.ts";

const folder = (path: string): Sentence => (path === "." ? say`the project folder` : code(`${path}/`));

function splitAtSpace(text: string): [string, string] {
  const space = text.indexOf(" ");
  return space === -1 ? [text, ""] : [text.slice(0, space), text.slice(space + 1)];
}

/** Some keys are a JSON list that starts with names. Empty for any other. */
function namesIn(key: string): string[] {
  try {
    const parsed: unknown = JSON.parse(key);
    return Array.isArray(parsed) ? parsed.map(String) : [];
  } catch {
    return [];
  }
}

/** By the kind of an engine's request, from the rest of its id. */
const TITLES = new Map<string, (key: string) => Sentence>(
  Object.entries({
    browsers: () => say`List the target browsers`,
    target: () => say`Work out the syntax target`,
    toolchain: () => say`Identify the compiler`,
    config: () => say`Read Culprit's options`,
    entries: () => say`Find the entries`,
    public: () => say`Copy the public files`,
    link: () => say`Link the outputs`,
    transform: (key: string) => say`Compile ${code(shortPath(key))}`,
    folder: (key: string) => say`Look for ${folder(key)}`,
    "tsconfig-of": (key: string) => say`Find the tsconfig for ${folder(key)}`,
    "tsconfig-chain": (key: string) => say`Follow what ${code(key)} extends`,
    "typescript-settings": (key: string) => say`Gather TypeScript settings for ${folder(key)}`,
    "jsx-settings": (key: string) => say`Gather JSX settings for ${folder(key)}`,
    "uses-babel": (key: string) => say`Look for a Babel config in ${folder(key)}`,
    "uses-postcss": (key: string) => say`Look for a PostCSS config in ${folder(key)}`,
    traced: (key: string) => say`Check what ${code(splitAtSpace(key)[1])} read`,
    "plugin-option": (key: string) => say`Read an option of ${code(namesIn(key)[0] ?? key)}`,
    nearest(key: string) {
      const [name, from] = splitAtSpace(key);
      return say`Find the ${code(name)} nearest to ${folder(from)}`;
    },
    "json-key"(key: string) {
      const [file = key, name = ""] = namesIn(key);
      return say`Take ${code(name)} from ${code(file)}`;
    },
    resolve(key: string) {
      const [, target] = splitAtSpace(key);
      const [specifier, from] = namesIn(target);
      if (specifier === undefined || from === undefined) return say`Resolve ${code(shortPath(target))}`;
      return say`Resolve ${code(specifier)} from ${folder(from)}`;
    },
  }),
);

/** What a request does, in plain words. Another tool's kinds are not ours, so there only the role is trusted. */
export function titleOf({ id, role, module }: GraphRequest, tool: string): Sentence {
  const [kind, key] = splitAtSpace(id);
  const known = tool === "culprit" ? TITLES.get(kind) : undefined;
  if (known) return known(key);
  if (module !== undefined) return say`${[tool === "turbo" ? "Run" : "Compile"]} ${code(shortPath(module))}`;
  return role === "link" ? say`Link the outputs (${code(id)})` : code(id);
}
