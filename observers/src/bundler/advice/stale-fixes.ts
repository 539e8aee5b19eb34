import { posix } from "node:path";
import type { Cause } from "@culprit/engine/model";
import { installedPackageOf } from "@culprit/engine/system";
import type { Input, Inputs } from "../stale/inputs.ts";
import type { StaleInput } from "../stale/ledger.ts";
import { dependenciesCode, versionCode } from "./code.ts";
import type { Advice, ConfigText } from "./config-text.ts";

export function adviseOnStale({ cause, origins }: StaleInput, inputs: Inputs, config: ConfigText): Advice {
  const { tool, cache } = inputs.notes;
  const file = "file" in cause ? cause.file : undefined;
  const installed = file === undefined ? undefined : installedPackageOf(file);
  const isWatching = cache.earlierBuilds > 0;
  if (installed)
    return isWatching ? {} : { fix: `Raise the version in ${installed.folder}/package.json with each such edit.` };
  if (cache.type !== "filesystem") return { fix: `Start ${tool} again: it does not watch this.` };
  if (file !== undefined && config.dropsCache(file))
    return { fix: `Start ${tool} again: it checks build dependencies only as it starts.` };

  if (cause.kind === "env") return intoVersion([{ kind: "env", name: cause.name }], "it", config);
  if (cause.kind === "key" && posix.basename(cause.file) === "package.json")
    return intoVersion([{ kind: "key", file: cause.file, path: cause.path.slice(0, 1) }], "it", config);
  if (file !== undefined) return inputs.bytes(file) ? asDependency(file, inputs, config) : startAfresh(inputs);
  return adviseOnOption(cause, origins, inputs, config);
}

function adviseOnOption(cause: Cause, origins: Input[], inputs: Inputs, config: ConfigText): Advice {
  const present = origins.filter((origin) => !("file" in origin) || inputs.bytes(origin.file));
  if (present.length > 0) {
    const names = new Set(
      present.map((origin) => ("name" in origin ? origin.name : "file" in origin ? origin.file : "")),
    );
    const { fix, ...rest } = intoVersion(present, "that", config);
    return { ...rest, fix: `The config reads ${[...names].join(" and ")}, which changed too. ${fix}` };
  }
  const own =
    config.file ?? inputs.notes.loaded?.map((file) => inputs.pathOf(file)).find((file) => /\.config\.\w+$/.test(file));
  if (own === undefined || config.dropsCache(own))
    return { ...startAfresh(inputs), at: config.at(...("path" in cause ? cause.path : [])) };
  return { fix: `${own} is no build dependency. ${asDependency(own, inputs, config, "config").fix}` };
}

function startAfresh(inputs: Inputs): Advice {
  const { location } = inputs.notes.cache;
  return location === undefined ? {} : { fix: `Delete ${inputs.pathOf(location)} once.` };
}

function intoVersion(changed: Input[], what: string, config: ConfigText): Advice {
  const code = versionCode(changed);
  const isFree = !config.has("cache", "version") && !config.option("cache", "version");
  const edit = isFree && !code.includes("fs.") && config.prepend(["cache"], "{", code, "Put it in cache.version");
  const fix = `Put ${what} in the cache's version${isFree ? "" : ", beside what is there"}: \`${code}\`.`;
  return { fix, at: config.at("cache", "version"), ...(edit && { edit }) };
}

function asDependency(file: string, inputs: Inputs, config: ConfigText, name = listNameFor(file)): Advice {
  const { tool } = inputs.notes;
  const code = dependenciesCode(tool, name, [file], config);
  const fix = `Add it to the cache's build dependencies: \`${code}\`.`;
  const place = ["cache", "buildDependencies"];
  // A new build dependency guards the future. Only a changed one drops what is stale now.
  if (!config.file || !config.dropsCache(config.file))
    return { fix: [fix, startAfresh(inputs).fix].filter(Boolean).join(" "), at: config.at(...place) };
  const title = `Add ${file} to cache.buildDependencies`;
  const request = config.request(file);
  const edit = !config.has(...place)
    ? config.prepend(["cache"], "{", code, title)
    : tool === "rspack"
      ? config.prepend(place, "[", request, title)
      : config.has(...place, name)
        ? config.prepend([...place, name], "[", request, title)
        : config.prepend(place, "{", `${name}: [${request}]`, title);
  return { fix, at: config.at(...place), ...(edit && { edit }) };
}

function listNameFor(file: string): string {
  return /[a-z]+/i.exec(posix.basename(file))?.[0] ?? "inputs";
}
