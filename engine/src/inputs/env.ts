import { type Json, valueAt } from "../model/json.ts";
import { BuildError } from "../system/diagnostics.ts";
import { digest } from "../system/hash.ts";
import { changeBetween, type InputKind } from "./kind.ts";
import type { World } from "./world.ts";

export interface Variable {
  value: string;
  /** The `.env` file that set it. */
  file?: string;
}

/** The strongest first. */
export function dotenvFiles(mode: string): string[] {
  return [`.env.${mode}.local`, `.env.${mode}`, ".env.local", ".env"];
}

function inDotenv(name: string, mode: string, configOf: (file: string) => Json | undefined): Variable | undefined {
  for (const file of dotenvFiles(mode)) {
    const value = valueAt(configOf(file), [name]);
    if (typeof value === "string") return { value, file };
  }
  return undefined;
}

/** A variable as the app sees it: the environment goes over the `.env` files, and NODE_ENV defaults to the mode. */
export function variable(name: string, world: World): Variable | undefined {
  const value = world.env[name];
  if (typeof value === "string") return { value };
  const found = inDotenv(name, world.mode, (file) => world.validConfig(file));
  return found ?? (name === "NODE_ENV" ? { value: world.mode } : undefined);
}

function unreadableDotenv(world: World): string | undefined {
  return dotenvFiles(world.mode).find((file) => world.config(file) instanceof BuildError);
}

/** For a request. It fails while a `.env` file cannot be read, where it would otherwise build without its variables. */
export function readVariable(name: string, world: World): Variable | undefined {
  const file = unreadableDotenv(world);
  if (file !== undefined) throw world.config(file) as BuildError;
  return variable(name, world);
}

const UNREADABLE = "!";

/** Only a hash: a variable may be a secret that the output does not hold. */
function fingerprintOfVariable(value: string | undefined): string {
  return value === undefined ? "" : digest(value);
}

export const envInput: InputKind = {
  name: "env",
  fingerprint(name, world) {
    const file = unreadableDotenv(world);
    if (file === undefined) return fingerprintOfVariable(variable(name, world)?.value);
    return `${UNREADABLE}${world.disk.hash(file)} ${file}`;
  },
  changes(name, before, after, world) {
    const unreadable = [after, before].find((fingerprint) => fingerprint.startsWith(UNREADABLE));
    if (unreadable !== undefined) {
      const file = unreadable.slice(unreadable.indexOf(" ") + 1);
      const isNew = world.disk.before.get(file)?.hash === "";
      return [
        { kind: "file", file, change: world.config(file) === undefined ? "removed" : isNew ? "added" : "changed" },
      ];
    }
    const now = variable(name, world);
    const old = inDotenv(name, world.mode, (file) => world.configBefore(file));
    const fileBefore = fingerprintOfVariable(old?.value) === before ? old?.file : undefined;
    const file = now ? now.file : fileBefore;
    return [
      {
        kind: "env",
        name,
        change: changeBetween(before, after),
        ...(file && { file }),
        ...(now && { after: now.value }),
      },
    ];
  },
  describe: (name) => ({ kind: "env", name }),
};
