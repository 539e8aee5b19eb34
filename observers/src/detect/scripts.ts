import fs from "node:fs";
import path from "node:path";
import { decodeText } from "@culprit/engine/system";

export type Scripts = ReadonlyMap<string, string>;

const RUNS_ONE = /^(npm|yarn|pnpm|bun|node)$/;
const RUNS_MANY = /^(run-s|run-p|npm-run-all2?|concurrently)$/;

/** None where package.json is missing or broken: the package manager says so better. */
export function readScripts(root: string): Scripts {
  try {
    const { scripts } = JSON.parse(decodeText(fs.readFileSync(path.join(root, "package.json")))) as { scripts: object };
    return new Map(Object.entries(scripts).filter((entry): entry is [string, string] => typeof entry[1] === "string"));
  } catch {
    return new Map();
  }
}

/** The words of each simple command in a line of shell. Quotes are dropped, since they often hold commands. */
export function commandsIn(line: string): string[][] {
  return line.split(/[;&|()\n]+/).map((command) => command.split(/[\s"']+/).filter(Boolean));
}

/** `webpack` for `./node_modules/.bin/webpack.cmd`, `webpack@5` and `node_modules/webpack/bin/webpack.js`. */
export function programOf(word: string): string {
  const installed = /(?:node_modules|\bbin)[\\/](?:.*[\\/])?(.+?)(?:\.[cm]?js)?$/.exec(word)?.[1];
  return (installed ?? word).replace(/(@[^/]*|\.cmd|\.exe)$/, "");
}

/** The scripts that a line runs, directly or through others, with their `pre` and `post` scripts. */
export function scriptsReachedBy(line: string, scripts: Scripts): string[] {
  const reached = new Set<string>();
  const follow = (text: string): void => {
    for (const name of commandsIn(text).flatMap((words) => scriptsNamedIn(words, scripts))) {
      for (const script of [`pre${name}`, name, `post${name}`]) {
        const body = scripts.get(script);
        if (body === undefined || reached.has(script)) continue;
        reached.add(script);
        follow(body);
      }
    }
  };
  follow(line);
  return [...reached];
}

function scriptsNamedIn(words: string[], scripts: Scripts): string[] {
  return words.flatMap((word, index) => {
    const program = programOf(word);
    const rest = words.slice(index + 1).filter((next) => !/^(-|run$|run-script$)/.test(next));
    if (RUNS_ONE.test(program)) return rest.slice(0, 1).filter((name) => scripts.has(name));
    if (!RUNS_MANY.test(program)) return [];
    const patterns = rest.map((pattern) => pattern.replace(/^(npm|yarn|pnpm|bun):/, ""));
    const fits = (name: string, pattern: string): boolean =>
      pattern.includes("*") ? name.startsWith(pattern.slice(0, pattern.indexOf("*"))) : name === pattern;
    return [...scripts.keys()].filter((name) => patterns.some((pattern) => fits(name, pattern)));
  });
}
