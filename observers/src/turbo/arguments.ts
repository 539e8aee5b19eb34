import type { CacheUse } from "./notes.ts";

const OTHER_COMMANDS =
  /^(bin|boundaries|completion|config|daemon|devtools|docs|exec|g|gen|generate|get-mfe-port|help|hook|info|link|login|logout|ls|prune|query|scan|setup|telemetry|unlink)$/;
const TAKES_VALUE =
  /^(-F|--(api|cache|cache-dir|concurrency|cwd|env-mode|filter|global-deps|log-order|log-prefix|login|output-logs|root-turbo-json|team|token|ui))$/;
const RUNS_NOTHING = /^(-h|--(help|version|dry|dry-run|graph))(=|$)/;

/** A command line of `turbo`. */
export class TurboArguments {
  readonly #own: string[];
  /** From `--` on: these go to the tasks. */
  readonly #passedOn: string[];
  readonly #env: NodeJS.ProcessEnv;
  /** The subcommand, if there is one, and the tasks. */
  readonly words: string[];

  constructor(args: string[], env: NodeJS.ProcessEnv) {
    const end = args.includes("--") ? args.indexOf("--") : args.length;
    this.#own = args.slice(0, end);
    this.#passedOn = args.slice(end);
    this.#env = env;
    this.words = this.#own.filter((arg, index) => !arg.startsWith("-") && !TAKES_VALUE.test(args[index - 1] ?? ""));
  }

  get runsTasks(): boolean {
    const [first] = this.words;
    if (first === undefined || OTHER_COMMANDS.test(first) || this.words.join() === "run") return false;
    return !this.#own.some((arg) => RUNS_NOTHING.test(arg));
  }

  get asksForSummary(): boolean {
    return this.#isOn("--summarize", "TURBO_RUN_SUMMARY");
  }

  get cache(): CacheUse {
    const access = this.valueOf("--cache") ?? this.#env.TURBO_CACHE ?? "local:rw";
    const folder = this.valueOf("--cache-dir") ?? this.#env.TURBO_CACHE_DIR;
    return {
      reads: /:w?r/.test(access) && !this.#isOn("--force", "TURBO_FORCE"),
      writes: /:r?w/.test(access) && !this.#own.includes("--no-cache"),
      ...(folder && { folder }),
    };
  }

  valueOf(flag: string): string | undefined {
    const index = this.#own.findIndex((arg) => arg === flag || arg.startsWith(`${flag}=`));
    if (index < 0) return undefined;
    return this.#own[index] === flag ? (this.#own[index + 1] ?? "") : this.#own[index]?.slice(flag.length + 1);
  }

  /** The same command with this flag in place of any `--summarize`. */
  with(flag: string): string[] {
    const isSummarize = (arg: string, index: number): boolean =>
      /^--summarize(=|$)/.test(arg) || (this.#own[index - 1] === "--summarize" && /^(true|false)$/.test(arg));
    return [...this.#own.filter((arg, index) => !isSummarize(arg, index)), flag, ...this.#passedOn];
  }

  #isOn(flag: string, variable: string): boolean {
    const value = this.valueOf(flag);
    return value === undefined ? /^(1|true)$/.test(this.#env[variable] ?? "") : value !== "false";
  }
}
