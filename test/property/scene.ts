import { posix } from "node:path";
import picomatch from "picomatch";
import { stringify as toToml } from "smol-toml";
import { stringify as toYaml } from "yaml";
import { defaultOptions } from "../../engine/src/bundler/config/options.ts";

// A project is plain data: `{ files, faults, options, configFile, set, env }`. A file is `{ text }`, `{ link }`, or
// `{ data, note }` for a config. The checks ask this data what is true, and never the engine's parsers or records.

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

function at(value, path) {
  return path.reduce((inner, key) => (typeof inner === "object" && inner !== null ? inner[key] : undefined), value);
}

/** `undefined` removes the key. */
export function put(object, [key, ...rest], value) {
  if (rest.length > 0) {
    if (isObject(object[key]) || value !== undefined)
      put(isObject(object[key]) ? object[key] : (object[key] = {}), rest, value);
  } else if (value === undefined) delete object[key];
  else object[key] = value;
}

function merged(base, over) {
  if (!isObject(base) || !isObject(over)) return over;
  return {
    ...base,
    ...Object.fromEntries(Object.entries(over).map(([key, value]) => [key, merged(base[key], value)])),
  };
}

function textOf(file, { data, note }) {
  const name = posix.basename(file);
  const commented = (mark, text) => (note ? `${mark} ${note}\n${text}` : text);
  const lines = (line) => commented("#", Object.entries(data).map(line).join(""));
  if (name.endsWith(".yaml")) return commented("#", toYaml(data));
  if (name.endsWith(".toml")) return commented("#", toToml(data));
  if (name.startsWith(".env")) return lines(([key, value]) => `${key}=${value}\n`);
  if (name === ".browserslistrc")
    return lines(([key, list]) => `${key === "defaults" ? "" : `[${key}]\n`}${list.join("\n")}\n`);
  const json = JSON.stringify(data, null, note ? 1 : 2);
  return /^(tsconfig|culprit)|\.jsonc$/.test(name) ? commented("//", json) : json;
}

function configFiles({ configFile, options, note }) {
  if (!configFile) return {};
  if (configFile.endsWith(".json")) return { [configFile]: { data: options, note } };
  const text = `// ${note}
import { helped } from "./config-helper.mjs";
const options = ${JSON.stringify(options)};
const fromEnv = JSON.stringify(process.env.FOR_CONFIG ?? "unset");
export default { ...options, define: { ...options.define, __HELPED__: JSON.stringify(helped), __FROM_ENV__: fromEnv } };
`;
  return { [configFile]: { text } };
}

/** A project at one moment, as one mode sees it. */
export class Scene {
  constructor(project, mode) {
    this.project = structuredClone(project);
    this.mode = mode;
    const all = { ...this.project.files, ...configFiles(this.project), ...this.project.faults };
    const present = Object.entries(all).filter(([, file]) => file);
    this.files = new Map(
      present.map(([path, file]) => [path, file.data ? { ...file, text: textOf(path, file) } : file]),
    );
  }

  /** A plugin's failure is never cached. */
  get hasBrokenPlugin() {
    return "plugin-helper.mjs" in this.project.faults;
  }

  /** With every link followed. */
  real(path) {
    for (const [from, { link }] of this.files) {
      if (link && (path === from || path.startsWith(`${from}/`))) return this.real(link + path.slice(from.length));
    }
    return path;
  }

  file(path) {
    return this.files.get(this.real(path));
  }

  /** Differs where anything about the path does. Undefined where there is nothing. */
  look(path) {
    const real = this.real(path);
    const isFolder = [...this.files.keys()].some((other) => other.startsWith(`${real}/`));
    const content = isFolder ? "folder" : this.files.get(real)?.text;
    return content === undefined && !this.files.has(path) ? undefined : `${real}\n${content}`;
  }

  key(file, path) {
    return at(this.file(file)?.data, path);
  }

  option(path) {
    const { configFile, options, set, env } = this.project;
    let written = configFile ? options : {};
    if (configFile && !configFile.endsWith(".json")) {
      const __HELPED__ = /".*"/.exec(this.file("config-helper.mjs").text)?.[0];
      written = merged(written, { define: { __HELPED__, __FROM_ENV__: JSON.stringify(env.FOR_CONFIG ?? "unset") } });
    }
    return at(merged(merged(defaultOptions(this.mode), written), set), path);
  }

  variable(name) {
    if (name in this.project.env) return { value: this.project.env[name] };
    const files = [`.env.${this.mode}.local`, `.env.${this.mode}`, ".env.local", ".env"];
    const file = files.find((each) => this.key(each, [name]) !== undefined);
    return file ? { value: this.key(file, [name]), file } : { value: name === "NODE_ENV" ? this.mode : undefined };
  }

  /** Every place where a package of this name is installed. */
  installs(name) {
    return [`node_modules/${name}`, `../node_modules/${name}`].map((folder) => ({
      place: this.look(folder) && this.real(folder),
      version: this.key(`${folder}/package.json`, ["version"]),
    }));
  }

  /** Whether the plugin, on meeting this module, makes a call that starts so. */
  asks(module, ...call) {
    const isUsed = this.option(["plugins"]).some(({ include = "**" }) => picomatch(include)(module));
    return isUsed && (this.file(module)?.text ?? "").includes(`// ask ${JSON.stringify(call).slice(0, -1)}`);
  }
}
