import { isDotenv } from "../model/file-names.ts";

export const SECRET_NAME =
  /secret|token|passw(?:or)?d|passphrase|credential|(?:api|private|access)[-_]?key|auth(?!or(?!iz))/i;

/** Lengths are bounded, so that a long line of minified code costs no more than its length. */
const NAME = String.raw`(?:${SECRET_NAME.source})[\w-]{0,40}`;

/** Each has one group, the secret, at its end. */
const SECRETS = [
  // A URL's user and password. A colon before a port, a path or a variable begins none.
  String.raw`://([^\s"'\x60/@:[]{0,200}:(?!\d+[/?#]|[/\\$])[^\s"\x60]{1,500})(?=@)`,
  String.raw`://([\w-]{16,500})(?=@)`,
  String.raw`(?:redis|valkey)s?://([^\s"\x60]{1,500})(?=@)`,
  String.raw`PRIVATE KEY-----([^"'\x60-]+)`,
  String.raw`\bBearer ((?=[a-z]{0,40}[\d_-])[\w.~+/=-]{8,})`,
  // token: "…", also in a string of JSON, or with its closing quote missing.
  String.raw`(?<!unexpected )${NAME}\\?["']?(?:: ?string)? ?[:=] ?(?:\\?["'\x60]){1,2}(?!\$)([^"'\x60\\\n]{4,})`,
  // token=…, and --token …
  String.raw`${NAME}=(?![$=>{]|process\.env)([^\s"'\x60&]+)`,
  String.raw`(?<![\w-])--[\w-]{0,40}${NAME} ["']?(?![$-])([^\s"'\x60]+)`,
];
/** How well-known services begin their tokens. */
const ISSUED =
  /\b((?:gh[pousr]_|github_pat_|glpat-|npm_(?!config|package|lifecycle)|xox[abp]-|sk[-_]|AKIA|eyJ)[\w-]{16}[\w.-]*)/g;
const WRITTEN = new RegExp(SECRETS.join("|"), "gi");

/** In data, unlike code, a value needs no quotes, and may be what is wrong with the line. */
const AFTER_NAME = new RegExp(String.raw`${NAME}["']?\s*[:=\s]\s*([^\s{[].*)`, "gi");
const DATA_FILE = /\.(ya?ml|toml|ini)$|(^|\/)\.npmrc$/;
const JSON_FILE = /\.jsonc?$/;
const UNQUOTED_IN_JSON = new RegExp(String.raw`${NAME}"(?:\s*:\s*(?!true|false|null)([^\s"{[,]+)|\s*("[^"]*))`, "gi");
const DOTENV_VALUE = /^(?:\s*(?:export\s+)?[\w.-]+\s*=(?=[^=]))?(.+)/g;
const LINE_OF_KEY = /^\s*([A-Za-z\d+/]{60,}=*)$/g;

export function looksSecret(text: string): boolean {
  return text.search(WRITTEN) >= 0 || text.search(ISSUED) >= 0;
}

/** The text with stars for whatever looks like a secret. Every place stays where it was. */
export function masked(text: string): string {
  return starred(starred(text, WRITTEN), ISSUED);
}

/** The same for one line of a file, whose kind tells more. */
export function maskedLine(file: string, line: string): string {
  if (isDotenv(file)) return starred(line, DOTENV_VALUE);
  const shown = starred(masked(line), LINE_OF_KEY);
  if (DATA_FILE.test(file)) return starred(shown, AFTER_NAME);
  return JSON_FILE.test(file) ? starred(shown, UNQUOTED_IN_JSON) : shown;
}

export function stars(text: string): string {
  return text.replace(/[^\r\n]/g, "*");
}

function starred(text: string, pattern: RegExp): string {
  return text.replace(pattern, (whole, ...groups: unknown[]) => {
    const secret = groups.find((group) => typeof group === "string") ?? "";
    return whole.slice(0, whole.length - secret.length) + stars(secret);
  });
}
