import { commandsIn, programOf } from "./scripts.ts";

export type Purpose = "build" | "watch";

const watches = (args: string[]): boolean => args.some((arg) => /^(-w|--watch(=true)?|watch|serve|server)$/.test(arg));
const bundles = (args: string[]): Purpose => (watches(args) || args.includes("dev") ? "watch" : "build");

/** For tools that serve unless they are told to build. */
function servesByDefault(args: string[]): Purpose | undefined {
  if (args.includes("build")) return watches(args) ? "watch" : "build";
  return args.includes("preview") || args.includes("optimize") ? undefined : "watch";
}

/** For frameworks that run the project's webpack, and have commands for much else. */
function wraps([verb = "", ...args]: string[]): Purpose | undefined {
  if (/^(start|serve|watch|dev-server)$/.test(verb)) return "watch";
  return /^(build|production|dev)$/.test(verb) ? (watches(args) ? "watch" : "build") : undefined;
}

/** What each program that Culprit can observe does with its arguments. */
const PROGRAMS = new Map<string, (args: string[]) => Purpose | undefined>([
  ["webpack", (args) => (watches(args) ? "watch" : "build")],
  ["webpack-cli", (args) => (watches(args) ? "watch" : "build")],
  ["webpack-dev-server", () => "watch"],
  ["rspack", (args) => (args.includes("preview") ? undefined : bundles(args))],
  ["parcel", servesByDefault],
  ["vite", servesByDefault],
  ["turbo", (args) => (args.some((arg) => /\bbuild\b/.test(arg)) && !watches(args) ? "build" : undefined)],
  ...["react-scripts", "craco", "vue-cli-service", "wp-scripts", "encore"].map((name) => [name, wraps] as const),
]);

/** Words that come before the program without being it. */
const LEADS_IN = /^(\w+=.*|-.*|npx|bunx|npm|pnpm|yarn|bun|exec|run|node|env|cross-env|dotenv|concurrently)$/;

/** Each program that a line of shell starts, with its arguments. */
export function programsIn(line: string): { program: string; args: string[] }[] {
  return commandsIn(line).flatMap((words) => {
    const index = words.findIndex((word) => !LEADS_IN.test(word));
    return index < 0 ? [] : [{ program: programOf(words[index] ?? ""), args: words.slice(index + 1) }];
  });
}

/** A line that builds and then watches never ends, so it watches. */
export function purposeOf(line: string): Purpose | undefined {
  const purposes = programsIn(line).map(({ program, args }) => PROGRAMS.get(program)?.(args));
  return purposes.includes("watch") ? "watch" : purposes.find(Boolean);
}
