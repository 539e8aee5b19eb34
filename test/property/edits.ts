import { put } from "./scene.ts";
import { leaf, MODULES, plugin, script, SETTINGS_FILES, SETTINGS_KEYS, style } from "./sources.ts";

const BROWSERS = [["chrome 120"], ["chrome 70"], ["chrome 70", "chrome 120"], ["firefox 100"]];
const LEAVES = ["./src/left/one.js", "./src/right/one.js"];

const maybe = (random, value, percent = 65) => (random.chance(percent) ? value : undefined);
const anyValue = (random) =>
  random.pick([random.word(), random.below(3), true, ["p", random.word()], { x: random.word() }]);

function setFile(project, file, content) {
  put(project.files, [file], content);
  return `${content ? (content.link ? `link to ${content.link} from` : "write") : "remove"} ${file}`;
}

function setKey(project, file, path, value) {
  put((project.files[file] ??= { data: {} }).data, path, value);
  return `${file} ${JSON.stringify(path)} = ${JSON.stringify(value)}`;
}

/** In the config file, or as `--set` would. */
function setOption(project, random, path, value) {
  const where = random.chance(value === undefined ? 40 : 20) ? "set" : "options";
  put(project[where], path, value);
  return `${where} ${JSON.stringify(path)} = ${JSON.stringify(value)}`;
}

function removeFolder(project, folder) {
  for (const file of Object.keys(project.files)) if (`${file}/`.startsWith(`${folder}/`)) delete project.files[file];
}

function install(project, random, folder) {
  const version = `1.${random.below(3)}.0`;
  const isLinked = random.chance(40);
  const real = isLinked ? folder.replace(/dep$/, `.pnpm/dep@${version}/node_modules/dep`) : folder;
  removeFolder(project, folder);
  if (isLinked) project.files[folder] = { link: real };
  const entries = random.pick([
    { main: "main.js" },
    { exports: { ".": { custom: "./extra.js", default: "./main.js" }, "./extra": "./extra.js" } },
  ]);
  project.files[`${real}/package.json`] = { data: { name: "dep", version, ...entries } };
  for (const name of ["main.js", "extra.js"]) project.files[`${real}/${name}`] = leaf(random);
  return `install dep ${version} in ${real}`;
}

const pickConfig = (project, random) =>
  random.pick(Object.keys(project.files).filter((file) => project.files[file].data));

/** Each changes a project, leaves it fit to build, and says what it did. */
export const EDITS = {
  entry: (project, random) => setFile(project, "src/index.js", script(random, "src/index.js", project.hasPlugin)),
  source: (project, random) => {
    const file = random.pick(
      Object.keys(project.files).filter((each) => /^src\/m\d/.test(each) && project.files[each].text),
    );
    return setFile(project, file, script(random, file, project.hasPlugin));
  },
  comment: (project, random) => {
    const file = random.pick(
      Object.keys(project.files).filter((each) => each.endsWith(".js") && project.files[each].text),
    );
    return setFile(project, file, { text: `${project.files[file].text}// ${random.word()}\n` });
  },
  leaf: (project, random) =>
    setFile(project, random.pick(["src/left/one.js", "src/right/one.js", "../lib/main.js"]), leaf(random)),
  shadow: (project, random) => {
    const file = `src/${random.pick(MODULES)}.${random.pick(["ts", "js", "tsx"])}`;
    if (project.files[file]) return setFile(project, file, undefined);
    return setFile(
      project,
      file,
      random.chance(25) ? { link: random.pick(LEAVES).slice(2) } : script(random, file, project.hasPlugin),
    );
  },
  link: (project, random) => setFile(project, "src/linked", { link: random.pick(["src/left", "src/right"]) }),
  style: (project, random) => setFile(project, random.pick(["src/style.css", "src/look.module.css"]), style(random)),
  asset: (project, random) =>
    setFile(project, random.pick(["src/logo.svg", "src/note.txt"]), { text: `<svg id="${random.word()}"/>` }),
  page: (project, random) =>
    setFile(
      project,
      "index.html",
      maybe(
        random,
        { text: `<title>${random.word()}</title><script type="module" src="./src/index.js"></script>` },
        40,
      ),
    ),
  glob: (project, random) =>
    setFile(project, `src/pages/${random.pick(["a.js", "b.js", "deep/c.js", "d.txt"])}`, maybe(random, leaf(random))),
  public: (project, random) =>
    setFile(project, `public/${random.pick(["a.txt", "deep/b.txt"])}`, maybe(random, { text: random.word() })),
  json: (project, random) => {
    const path = random.pick([...SETTINGS_KEYS, ["unused"]]);
    return setKey(project, "src/data.json", path, path.length > 1 ? maybe(random, random.word()) : anyValue(random));
  },
  manifest: (project, random) => {
    const [path, value] = random.pick([
      [["version"], `1.0.${random.below(4)}`],
      [["description"], maybe(random, random.word())],
      [["sideEffects"], maybe(random, random.pick([true, false, ["*.css"]]), 40)],
      [["type"], maybe(random, "module")],
      [["source"], maybe(random, random.pick(["src/index.js", ["src/index.js", "src/m0/index.js"]]))],
      [["alias", "aliased"], random.pick(LEAVES)],
      [["imports", "#inner"], random.pick([...LEAVES, { custom: LEAVES[0], default: LEAVES[1] }])],
      [["browser", LEAVES[0]], maybe(random, LEAVES[1], 40)],
    ]);
    return setKey(project, "package.json", path, value);
  },
  tsconfig: (project, random) => {
    const [path, value] = random.pick([
      [["jsxFactory"], maybe(random, random.pick(["h", "make"]))],
      [["useDefineForClassFields"], maybe(random, random.chance(50))],
      [["strict"], maybe(random, random.chance(50))],
      [["paths", "@/*"], [random.pick(["./src/left/*", "./src/right/*"])]],
    ]);
    const file = path[0] === "paths" ? "tsconfig.json" : random.pick(["tsconfig.json", "tsconfig.base.json"]);
    return setKey(project, file, ["compilerOptions", ...path], value);
  },
  nearerConfig: (project, random) =>
    setFile(
      project,
      "src/tsconfig.json",
      maybe(random, { data: { extends: "../tsconfig.json", compilerOptions: { jsxFactory: "near" } } }, 50),
    ),
  browsers: (project, random) => {
    const folder = random.pick(["", "../"]);
    const place = random.pick(["key", "file", "none"]);
    const data = { defaults: random.pick(BROWSERS), ...maybe(random, { production: random.pick(BROWSERS) }, 40) };
    return [
      setKey(
        project,
        `${folder}package.json`,
        ["browserslist"],
        place === "key" ? random.pick([data, data.defaults]) : undefined,
      ),
      setFile(project, `${folder}.browserslistrc`, place === "file" ? { data } : undefined),
    ].join(", ");
  },
  dotenv: (project, random) => {
    const file = random.pick([".env", ".env", ".env.local", ".env.production", ".env.development.local"]);
    if (random.chance(20)) return setFile(project, file, undefined);
    return setKey(project, file, [random.pick(["ONE", "TWO", "UNUSED"])], maybe(random, random.word(), 80));
  },
  variable: (project, random) => {
    const name = random.pick(["ONE", "TWO", "NODE_ENV", "FOR_CONFIG", "UNUSED"]);
    put(
      project.env,
      [name],
      maybe(random, name === "NODE_ENV" ? random.pick(["test", "production"]) : `env-${random.word()}`, 50),
    );
    return `variable ${name} = ${project.env[name]}`;
  },
  reformat: (project, random) => {
    const file = pickConfig(project, random);
    project.files[file].note = project.note = maybe(random, random.word());
    return `reformat ${file} and the options`;
  },
  reorder: (project, random) => {
    const file = random.pick(["package.json", "src/data.json"]);
    project.files[file].data = Object.fromEntries(random.shuffled(Object.entries(project.files[file].data)));
    return `reorder ${file}`;
  },
  workspace: (project, random) => {
    const [file, path, value] = random.pick([
      ["../package.json", ["devDependencies", "tool"], maybe(random, random.word())],
      ["../pnpm-lock.yaml", ["packages", "dep"], random.word()],
      ["../lib/package.json", ["main"], random.pick(["main.js", "other.js"])],
      ["../lib/package.json", ["version"], `2.0.${random.below(3)}`],
    ]);
    return setKey(project, file, path, value);
  },
  upgrade: (project, random) => install(project, random, random.pick(["node_modules/dep", "../node_modules/dep"])),
  uninstall: (project) => {
    removeFolder(project, "node_modules");
    return "remove node_modules";
  },
  define: (project, random) =>
    setOption(
      project,
      random,
      ["define", random.pick(["__A__", "__B__", "app.flag", "process.env.TWO"])],
      maybe(random, JSON.stringify(random.word())),
    ),
  option: (project, random) => {
    const [path, value] = random.pick([
      [["minify"], random.chance(50)],
      [["sourceMap"], random.chance(50)],
      [["publicPath"], random.pick(["/", "/app/", "./"])],
      [["platform"], random.pick(["browser", "node"])],
      [["external"], random.some(["dep", "lib"])],
      [["conditions"], random.some(["custom"])],
      [["alias", "aliased"], random.pick(LEAVES)],
      [["entries"], [random.pick(["src/index.js", "src/m1/index.js"])]],
      [["revealEnv"], random.some(["ONE", "TWO"])],
      [["instanceId"], random.word()],
    ]);
    return setOption(project, random, path, maybe(random, value));
  },
  cacheOption: (project, random) => {
    const [path, value] = random.pick([
      [["cache", "version"], random.word()],
      [["cache", "buildDependencies"], random.some(["tools/*.txt", "../pnpm-lock.yaml"])],
      [["cache", "strategy"], random.pick(["content", "timestamp"])],
      [["cache", "maxSize"], random.pick(["1KB", "1GB"])],
      [["featureFlags", "granularOptionInvalidation"], random.chance(40)],
      [["featureFlags", "configKeyInvalidation"], random.chance(40)],
      [["optionInvalidation", "trackMetrics"], true],
    ]);
    return setOption(project, random, path, maybe(random, value, 55));
  },
  buildDependency: (project, random) =>
    setFile(project, `tools/${random.pick(["a", "b"])}.txt`, maybe(random, { text: random.word() })),
  configFile: (project, random) => {
    const name = project.hasScriptConfig && random.chance(80) ? random.pick(["mjs", "ts"]) : "json";
    project.configFile = maybe(random, `culprit.config.${name}`, 88);
    return `options are in ${project.configFile}`;
  },
};

const SCRIPT_CONFIG_EDITS = {
  configHelper: (project, random) =>
    setFile(project, "config-helper.mjs", { text: `export const helped = "${random.word()}";\n` }),
  configVariable: (project, random) => {
    put(project.env, ["FOR_CONFIG"], maybe(random, `env-${random.word()}`));
    return `variable FOR_CONFIG = ${project.env.FOR_CONFIG}`;
  },
};

export const PLUGIN_EDITS = {
  pluginCode: (project, random) => setFile(project, "plugin.mjs", plugin(random)),
  pluginHelper: (project, random) =>
    setFile(project, "plugin-helper.mjs", { text: `export const mark = "${random.word()}";\n` }),
  pluginOptions: (project, random) => {
    const options = { text: random.word(), unread: random.word() };
    put(
      project.options,
      ["plugins"],
      maybe(random, [{ use: "./plugin.mjs", include: "src/**/*.{js,ts,tsx}", options }], 92),
    );
    return `plugins = ${JSON.stringify(project.options.plugins)}`;
  },
  pluginUse: (project, random) => {
    const include = random.pick(["src/**/*.{js,ts,tsx}", "src/**/*.{js,ts,tsx}", "src/m*/*.js"]);
    for (const entry of project.options.plugins ?? []) entry.include = include;
    return `the plugin includes ${include}`;
  },
  settings: (project, random) => {
    const edit = (file) =>
      random.chance(12)
        ? setFile(project, file, undefined)
        : setKey(project, file, random.pick(SETTINGS_KEYS), maybe(random, anyValue(random), 80));
    return random.some(SETTINGS_FILES, 70).map(edit).join(", ");
  },
  marker: (project, random) =>
    setFile(project, random.pick(["marker.txt", "../marker.txt"]), maybe(random, { text: random.word() }, 50)),
  flag: (project, random) =>
    setOption(
      project,
      random,
      ["featureFlags", ...random.pick([["loud"], ["metrics", "level"]])],
      maybe(random, random.word(), 80),
    ),
  blocklist: (project, random) =>
    setOption(project, random, ["optionInvalidation", "blocklist"], maybe(random, ["featureFlags.metrics.*"], 50)),
};

/** Lies over the files until it is mended, while other edits go on under it. It fails a build that reaches it. */
export function breakSomething(project, random) {
  const scripts = Object.keys(project.files).filter(
    (file) => /^src\/.*\.(js|tsx?)$/.test(file) && !project.files[file].link,
  );
  const [file, fault] = random.pick([
    [random.pick(scripts), { text: "export default (;\n" }],
    [random.pick(scripts), { text: 'import "./missing.js";\n' }],
    [random.pick(scripts), null],
    ["src/index.js", { text: 'import { absent } from "./left/one.js";\nconsole.log(absent);\n' }],
    [random.pick(["package.json", "tsconfig.json", "src/data.json"]), { text: "{ broken" }],
    [project.configFile ?? "culprit.config.json", { text: "{ broken" }],
    ...(project.hasPlugin ? [["plugin-helper.mjs", { text: 'throw new Error("broken");\n' }]] : []),
  ]);
  project.faults[file] = fault;
  return `break ${file}: ${fault ? JSON.stringify(fault.text) : "removed"}`;
}

export function editsFor({ hasPlugin, hasScriptConfig }) {
  const extra = Object.values({ ...(hasPlugin && PLUGIN_EDITS), ...(hasScriptConfig && SCRIPT_CONFIG_EDITS) });
  return [...Object.values(EDITS), EDITS.entry, EDITS.source, EDITS.source, EDITS.shadow, ...extra, ...extra];
}

/** An app in a workspace, beside a library. */
export function randomProject(random, traits) {
  const files = {
    "../package.json": { data: { private: true, workspaces: ["app", "lib"] } },
    "../lib/package.json": { data: { name: "lib", version: "2.0.0", main: "main.js" } },
    "../node_modules/lib": { link: "../lib" },
    "package.json": {
      data: { name: "app", version: "1.0.0", alias: { aliased: LEAVES[0] }, imports: { "#inner": LEAVES[1] } },
    },
    "tsconfig.json": {
      data: { extends: "./tsconfig.base.json", compilerOptions: { paths: { "@/*": ["./src/left/*"] } } },
    },
    "tsconfig.base.json": { data: {} },
    "src/data.json": { data: { a: 1, n: { x: 2 }, "n.x": 3 } },
    "src/linked": { link: "src/left" },
    "src/logo.svg": { text: "<svg/>" },
    "src/note.txt": { text: "note" },
  };
  for (const file of ["src/left/one.js", "src/right/one.js", "../lib/main.js", "../lib/other.js"])
    files[file] = leaf(random);
  for (const file of ["src/style.css", "src/look.module.css"]) files[file] = style(random);
  for (const file of ["src/index.js", ...MODULES.map((name) => `src/${name}/index.js`)])
    files[file] = script(random, file, traits.hasPlugin);
  const project = { ...traits, files, faults: {}, options: {}, set: {}, env: {} };
  install(project, random, "../node_modules/dep");
  EDITS.configFile(project, random);
  if (traits.hasPlugin) for (const edit of Object.values(PLUGIN_EDITS)) edit(project, random);
  if (traits.hasScriptConfig) SCRIPT_CONFIG_EDITS.configHelper(project, random);
  for (let count = 0; count < 12; count++) random.pick(editsFor(project))(project, random);
  return project;
}
