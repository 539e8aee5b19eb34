// Parcel's requests under stable names, with the reads by which hovers and forecasts answer.
import { posix } from "node:path";
import {
  type Cause,
  type Graph,
  type GraphModule,
  type GraphRequest,
  type Read,
  type Rerun,
  subjectId,
  unhashedName,
} from "@culprit/engine/model";
import { type Build, moduleOf } from "./build.ts";
import type { Finding } from "./changes.ts";
import type { Input, RequestNotes } from "./notes.ts";
import type { ParcelState } from "./state.ts";

const ENVIRONMENT = "settings environment";
/** Parcel makes these part of every asset's id, so they redo even modules that read no file of the project. */
const ENVIRONMENT_KEYS = ["browserslist", "engines", "targets"];

/** Undefined for a request that is folded into those that use it. */
function nameOf({ type, subject, specifier }: RequestNotes): Pick<GraphRequest, "id" | "role" | "module"> | undefined {
  if (type === "asset" && subject !== undefined)
    return { id: `transform ${subject}`, role: "compile", module: subject };
  if (type === "path") return { id: `resolve ${specifier} from ${subject ?? "."}`, role: "resolve" };
  if (type === "entry" || type === "target") return { id: "resolve entries and targets", role: "resolve" };
  return type === "link" ? { id: "link bundles", role: "link" } : undefined;
}

function readsOf(build: Build, input: Input): Read[] {
  switch (input.kind) {
    case "file":
      return [{ kind: "file", file: input.file }];
    case "presence":
      return [{ kind: "file", file: input.file, presenceOnly: true }];
    case "key":
      return [{ kind: "key", file: input.file, path: [input.key], depth: "value" }];
    case "option":
      return [{ kind: "option", path: [input.name], depth: "value" }];
    case "env": {
      const files = build.notes.inherited.includes(input.name) ? [] : Object.keys(build.notes.envFiles);
      const keys = files.map((file): Read => ({ kind: "key", file, path: [input.name], depth: "value" }));
      return [{ kind: "env", name: input.name }, ...keys];
    }
    case "package":
      return [{ kind: "package", name: input.name }];
    case "glob":
      return [input];
    case "above":
      return input.names.flatMap((name) =>
        foldersFrom(input.folder).map((folder): Read => ({
          kind: "file",
          file: posix.join(folder, name),
          presenceOnly: true,
        })),
      );
  }
}

function foldersFrom(folder: string): string[] {
  return /^[./]*$/.test(folder) ? [folder] : [folder, ...foldersFrom(posix.dirname(folder))];
}

function environmentReads({ inputs }: RequestNotes): Read[] {
  return inputs.flatMap((input): Read[] => {
    if (input.kind === "option") return [{ kind: "option", path: [input.name], depth: "value" }];
    if (input.kind !== "file") return [];
    if (posix.basename(input.file) !== "package.json") return [input as Read];
    return ENVIRONMENT_KEYS.map((key) => ({ kind: "key", file: input.file, path: [key], depth: "value" }));
  });
}

function requestsOf(build: Build): GraphRequest[] {
  const merged = new Map<
    string,
    Omit<GraphRequest, "reads" | "needs"> & { reads: Map<string, Read>; needs: Set<string> }
  >();
  const add = (name: Omit<GraphRequest, "reads" | "needs">, reads: Read[], needs: string[] = []): void => {
    const request = merged.get(name.id) ?? { ...name, reads: new Map(), needs: new Set() };
    for (const read of reads) request.reads.set(JSON.stringify(read), read);
    for (const need of needs) request.needs.add(need);
    merged.set(name.id, request);
  };
  const settings = (id: string, reads: Read[]): string => (add({ id, role: "settings" }, reads), id);
  const lookups = new Set<string>();
  const readsOfAll = (inputs: Input[]): Read[] => inputs.flatMap((input) => readsOf(build, input));

  settings(ENVIRONMENT, []);
  for (const request of build.notes.requests) {
    if (request.type === "target") settings(ENVIRONMENT, environmentReads(request));
    const name = nameOf(request);
    if (!name) continue;
    const used = request.uses.flatMap((id) => build.requests.get(id) ?? []);
    const inputs = [request, ...used.filter(({ type }) => type === "config")].flatMap((each) => each.inputs);
    // What many modules share is kept once.
    const needs = name.role === "compile" ? [ENVIRONMENT] : [];
    for (const plugin of used.filter(({ type }) => type === "plugin")) {
      const id = `plugin ${plugin.subject}`;
      needs.push(
        merged.has(id)
          ? id
          : settings(id, [{ kind: "tool", name: plugin.subject ?? "" }, ...readsOfAll(plugin.inputs)]),
      );
    }
    for (const input of inputs) {
      if (input.kind !== "above") continue;
      const key = JSON.stringify(input);
      needs.push(settings(`lookups from ${input.folder}`, lookups.has(key) ? [] : readsOf(build, input)));
      lookups.add(key);
    }
    add(name, readsOfAll(inputs.filter(({ kind }) => kind !== "above")), needs);
  }
  return [...merged.values()].map((request) => ({
    ...request,
    reads: [...request.reads.values()],
    needs: [...request.needs],
  }));
}

export function graphOf(build: Build, known: ParcelState["modules"]): Graph {
  const { notes } = build;
  const modules = new Map<string, GraphModule>();
  for (const request of notes.requests) {
    const path = moduleOf(request);
    if (path === undefined) continue;
    const bytes = (modules.get(path)?.bytes ?? 0) + (request.result?.bytes ?? 0);
    const { hash, lfHash } = notes.files[path] ?? {};
    const about = { bytes, ms: Math.round((known[path]?.ms ?? 0) * 10) / 10, hash, lfHash };
    modules.set(path, { path, imports: [], requests: [`transform ${path}`], outputs: [], ...about });
  }
  const addOnce = (list: string[] | undefined, item: string): void => {
    if (!list?.includes(item)) list?.push(item);
  };
  for (const request of notes.requests) {
    if (request.type === "path") addOnce(modules.get(request.subject ?? "")?.requests, nameOf(request)?.id ?? "");
    const module = modules.get(moduleOf(request) ?? "");
    if (!module) continue;
    for (const { subject } of request.askedBy.flatMap((id) => build.requests.get(id) ?? [])) {
      if (subject === undefined) module.entry = true;
      else addOnce(modules.get(subject)?.imports, module.path);
    }
  }
  for (const output of notes.outputs) {
    const name = unhashedName(output.file, output);
    for (const path of output.modules) addOnce(modules.get(path)?.outputs, name);
  }
  return { modules: [...modules.values()], requests: requestsOf(build) };
}

export function rerunsOf(build: Build, blamed: Map<string, Finding[]>, causes: Cause[], same: Set<string>): Rerun[] {
  const indexes = new Map(causes.map((cause, index) => [subjectId(cause), index]));
  const reached = causes.map(({ modules }) => new Set(modules));
  const reruns = new Map<string, Rerun>();
  for (const { id, failed, triggers } of build.notes.runs) {
    const request = build.requests.get(id);
    const name = request && nameOf(request);
    if (!name) continue;
    const found = (blamed.get(id) ?? [])
      .flatMap((finding) => indexes.get(subjectId(finding)) ?? [])
      .filter((index) => name.module === undefined || reached[index]?.has(name.module));
    const rerun = reruns.get(name.id) ?? { id: name.id, outcome: "changed", differed: [], via: [], causes: [] };
    rerun.causes = [...new Set([...rerun.causes, ...found])];
    if (triggers.length > 0) rerun.differed = rerun.causes.flatMap((index) => readBehind(causes[index]));
    const isKnown = name.module === undefined || build.before?.modules[name.module] !== undefined;
    const isSame =
      name.module === undefined
        ? rerun.causes.length > 0 && rerun.causes.every((index) => causes[index]?.verdict === "needless")
        : same.has(name.module);
    if (rerun.outcome !== "failed") rerun.outcome = failed ? "failed" : !isKnown ? "new" : isSame ? "same" : "changed";
    reruns.set(name.id, rerun);
  }
  return [...reruns.values()];
}

function readBehind(cause: Cause | undefined): Read[] {
  if (!cause || cause.kind === "cache" || cause.kind === "unknown") return [];
  if (cause.kind === "file" || cause.kind === "key") return [{ kind: "file", file: cause.file }];
  if (cause.kind === "glob") return [{ kind: "glob", pattern: cause.pattern }];
  if (cause.kind === "option") return [{ kind: "option", path: cause.path.slice(0, 1), depth: "value" }];
  return [{ kind: cause.kind, name: cause.name }];
}
