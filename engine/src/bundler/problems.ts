import type { Disk } from "../inputs/disk.ts";
import type { Diagnostic } from "../model/index.ts";
import { diagnosticAtOffset } from "../system/diagnostics.ts";
import { decodeText } from "../system/files.ts";
import { type App, stepsOf } from "./crawl.ts";

/** Every reason why the app cannot be linked, each once, in an order that does not depend on timing. */
export function errorsIn({ entriesStep, units, errors: refusals }: App, disk: Disk): Diagnostic[] {
  const textOf = (file: string): string => decodeText(disk.read(file) ?? Buffer.alloc(0));
  const errors = [...(entriesStep.node.errors ?? []), ...refusals];
  for (const unit of units.values()) {
    for (const step of stepsOf(unit)) errors.push(...(step.node.errors ?? []));
    for (const { import: each, resolve } of unit.dependencies) {
      errors.push(...(resolve?.node.errors ?? []));
      const resolution = resolve?.node.value;
      const advice = each?.kind === "import" && resolution?.type === "module" && adviceOnQuery(each.specifier);
      if (advice) errors.push(atSpecifier(advice, unit.file, textOf(unit.file), each.specifier));
      if (!each || resolution?.type !== "missing" || each.optional || isServed(each.kind, each.specifier)) continue;
      const message = `Cannot find "${each.specifier}". ${resolution.advice ?? adviceOnPath(each.specifier)}`;
      errors.push(atSpecifier(message, unit.file, textOf(unit.file), each.specifier));
    }
  }
  return inOrder(errors);
}

function adviceOnPath(specifier: string): string {
  // A query that ends in an extension is likelier the rest of a name.
  return /\?[^=]*\.\w+$/.test(specifier)
    ? 'A "?" begins a query, so a file or a folder with one in its name must be renamed.'
    : "Create the file, or correct the path.";
}

/** In Vite these queries change what an import gives, so ignoring them would give the wrong value. */
function adviceOnQuery(specifier: string): string | undefined {
  const query = /[?&](worker|sharedworker|inline)(&|$)/.exec(specifier)?.[1];
  const instead = query === "inline" ? "?raw or ?url" : 'new Worker(new URL("./file.js", import.meta.url))';
  return query && `?${query} is not supported. Use ${instead}.`;
}

/** A URL from the server's root may be answered by something other than this build. */
function isServed(kind: string, specifier: string): boolean {
  return kind === "url" && specifier.startsWith("/");
}

/** What stands before a specifier where it is imported, and not merely mentioned. */
const IMPORTING = /(\b(from|import|require|url|URL)\s*\(?|\b(src|href)\s*=)\s*$/;

function atSpecifier(message: string, file: string, text: string, specifier: string): Diagnostic {
  const found: number[] = [];
  for (let at = 0; specifier !== "" && (at = text.indexOf(specifier, at + 1)) > 0;) {
    if (/["'`(=]/.test(text.charAt(at - 1)) && /["'`)\s>]/.test(text.charAt(at + specifier.length))) found.push(at - 1);
  }
  const importing = found.find((offset) => {
    const line = text.slice(text.lastIndexOf("\n", offset) + 1, offset);
    return IMPORTING.test(line) && !/^\s*(\/\/|\/?\*|<!--)/.test(line);
  });
  const offset = importing ?? found[0];
  return offset === undefined ? { message, file } : diagnosticAtOffset(message, file, text, offset);
}

export function inOrder(diagnostics: Diagnostic[]): Diagnostic[] {
  const distinct = new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic]));
  return [...distinct.values()].sort(
    (a, b) => compare(a.file ?? "", b.file ?? "") || (a.line ?? 0) - (b.line ?? 0) || compare(a.message, b.message),
  );
}

function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
