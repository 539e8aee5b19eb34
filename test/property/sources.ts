import { posix } from "node:path";

export const MODULES = ["m0", "m1", "m2", "m3"];
export const SETTINGS_FILES = ["settings.json", "settings.jsonc", "settings.yaml", "settings.toml"];
export const SETTINGS_KEYS = [["a"], ["n"], ["n", "x"], ["n", "y"], ["n.x"]];
export const TAGS = ["red", "blue"];

/** Lines of a script. `to` spells the way to a file in src/, and `id` is a name that no other line has. */
const LINES = [
  ({ to, random }) => `import "${to(random.pick(MODULES))}";`,
  ({ to, random, id }) => `import ${id} from "${to(random.pick(MODULES))}"; console.log(${id});`,
  ({ to, random }) => `import("${to(random.pick(MODULES))}").then(console.log);`,
  ({ to, random, id }) =>
    `import { ${random.pick(["a", "n", '"n.x"'])} as ${id} } from "${to("data.json")}"; console.log(${id});`,
  ({ to, id }) => `import ${id} from "${to("data.json")}"; console.log(${id});`,
  ({ to, id }) => `import { version as ${id} } from "${to("../package.json")}"; console.log(${id});`,
  ({ random, id }) =>
    `import ${id} from "${random.pick(["dep", "dep/extra", "lib", "aliased", "#inner", "@/one"])}"; console.log(${id});`,
  ({ id }) => `import ${id} from "dep"; console.log(${id});`,
  ({ to, id }) => `import ${id} from "${to("linked/one.js")}"; console.log(${id});`,
  ({ to, random, id }) =>
    `import ${id} from "${to(random.pick(["note.txt?raw", "logo.svg", "look.module.css"]))}"; console.log(${id});`,
  ({ to }) => `import "${to("style.css")}";`,
  ({ to }) => `console.log(new URL("${to("logo.svg")}", import.meta.url));`,
  ({ to }) => `new Worker(new URL("${to("left/one.js")}", import.meta.url), { type: "module" });`,
  ({ to, random }) =>
    `console.log(import.meta.glob("${to(random.pick(["pages/*.js", "pages/**/*.js"]))}", { eager: ${random.chance(70)} }));`,
  ({ random }) =>
    `console.log(${random.pick(["process.env", "import.meta.env"])}.${random.pick(["ONE", "TWO", "NODE_ENV"])});`,
  ({ id }) => `const { ONE: ${id} } = process.env; console.log(${id}, import.meta.env.BASE_URL);`,
  ({ random }) => `console.log(${random.pick(["__A__", "__B__", "app.flag", "__HELPED__, __FROM_ENV__"])});`,
  () => "console.log(globalThis.a?.b ?? class { field = 1; });",
  ({ random }) => `// ${random.word()}`,
];

/** Calls that the plugin makes for the module that holds them. */
const CALLS = [
  (random) => ["key", random.pick(SETTINGS_FILES), random.pick(SETTINGS_KEYS)],
  (random) => ["key", random.pick(SETTINGS_FILES), random.pick(SETTINGS_KEYS)],
  () => ["readFile", "src/note.txt"],
  () => ["exists", "marker.txt"],
  () => ["findUp", "marker.txt"],
  () => ["glob", "src/pages/*.js"],
  (random) => ["env", random.pick(["ONE", "TWO"])],
  (random) => [
    "option",
    ...random.pick([["featureFlags", "loud"], ["featureFlags", "metrics", "level"], ["publicPath"]]),
  ],
  (random) =>
    random.pick([
      ["fs", "src/note.txt"],
      ["readdir", "src/pages"],
      ["processEnv", "TWO"],
    ]),
  () => ["flagNames"],
  () => ["ownOption"],
  (random) => ["tag", random.pick(TAGS)],
  (random) => ["warn", random.word()],
  (random) =>
    random.pick([
      ["expireAfter", 0],
      ["expireAfter", 1e9],
      ["uncacheable", "It asks a server."],
    ]),
];

export function script(random, file, hasPlugin) {
  const to = (target) => posix.relative(posix.dirname(file), `src/${target}`).replace(/^(?!\.)/, "./");
  const isEntry = file === "src/index.js";
  const lines = Array.from({ length: 1 + random.below(isEntry ? 5 : 3) }, (_, index) =>
    random.pick(LINES)({ random, to, id: `v${index}` }),
  );
  if (isEntry) lines.push(...random.some(MODULES, 40).map((name) => `import "./${name}";`));
  if (file.endsWith("x")) lines.push("console.log(<p />);");
  for (let count = hasPlugin ? 1 + random.below(3) : 0; count > 0; count--)
    lines.push(`// ask ${JSON.stringify(random.pick(CALLS)(random))}`);
  return { text: `${lines.join("\n")}\nexport default "${random.word()}";\n` };
}

export function leaf(random) {
  return { text: `console.log(globalThis.a?.b, process.env.NODE_ENV);\nexport default "${random.word()}";\n` };
}

export function style(random) {
  const rules = ['.a { background: url("./logo.svg"); }', ".b { inset: 0; & .c { color: #ff000080; } }", "/* note */"];
  return { text: `${random.some(rules).join("\n")}\n.${random.word()} { color: red; }\n` };
}

export function plugin(random) {
  const text = `import fs from "node:fs";
import { mark } from "./plugin-helper.mjs";
export default {
  name: "asker",
  async transform({ code }, build) {
    const at = (path) => new URL(path, import.meta.url);
    const own = {
      fs: (path) => fs.readFileSync(at(path), "utf8"),
      readdir: (path) => fs.existsSync(at(path)) && fs.readdirSync(at(path)),
      envNames: () => Object.keys(process.env),
      processEnv: (name) => process.env[name],
      option: (...path) => path.reduce((value, key) => value?.[key], build.options),
      flagNames: () => Object.keys(build.options.featureFlags),
      ownOption: () => build.pluginOptions.text,
    };
    const answers = [mark, "${random.word()}"];
    for (const [, call] of code.matchAll(/\\/\\/ ask (.*)/g)) {
      const [name, ...parameters] = JSON.parse(call);
      const answer = await (own[name] ? own[name](...parameters) : build[name](...parameters));
      answers.push(name === "findUp" ? answer !== undefined : answer);
    }
    return { code: code + "console.log(" + JSON.stringify(answers) + ");\\n" };
  },
};
`;
  return { text };
}
