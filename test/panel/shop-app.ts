const manifest = (more = {}) => ({ name: "shop", version: "1.0.0", browserslist: "chrome 120", ...more });
const options = (api, more = {}) => ({ define: { __API__: JSON.stringify(api) }, ...more });
const lines = (name, count) =>
  Array.from(
    { length: count },
    (_, line) => `export const ${name}${line} = (item) => \`${name} ${line}: \${item.label}\`;\n`,
  ).join("");

const PARTS = {
  "ui/button": 6,
  "ui/dialog": 14,
  "ui/menu": 11,
  "ui/table": 26,
  "ui/toast": 5,
  "pages/cart": 22,
  "pages/checkout": 34,
  "pages/home": 12,
  "pages/product": 19,
  "pages/search": 16,
  "lib/dates": 9,
  "lib/money": 7,
  "lib/router": 18,
  "lib/storage": 6,
  "state/basket": 13,
  "state/session": 8,
};
const part = (path, more = 0) => lines(path.split("/")[1], PARTS[path] + more);
const imports = Object.keys(PARTS).map(
  (path, index) => `import * as part${index} from "./${path}";\nconsole.log(part${index});\n`,
);

/** An app of 20 modules. */
export const SHOP = {
  "package.json": manifest(),
  "tsconfig.json": { compilerOptions: { target: "es2022" } },
  "culprit.config.json": options("/v1"),
  "index.html": '<!doctype html>\n<script type="module" src="./src/main.ts"></script>\n',
  "src/main.ts": `import "./theme.css";\nimport { load } from "./api";\n${imports.join("")}load();\n`,
  "src/api.ts": `export const load = (user) => fetch(__API__ + user?.id);\n${lines("route", 12)}`,
  "src/theme.css": "body { margin: 0; }\n",
  ...Object.fromEntries(Object.keys(PARTS).map((path) => [`src/${path}.ts`, part(path)])),
};

/** The edits before builds 2 to 8. */
export const SHOP_EDITS = [
  // Needless: every module comes out the same.
  { "package.json": manifest({ browserslist: "chrome 110" }) },
  // Early cutoff: other browsers, the same syntax target.
  { "package.json": manifest({ browserslist: "chrome 110, chrome 120" }) },
  { "src/pages/cart.ts": "export const = ;\n" },
  { "src/pages/cart.ts": part("pages/cart", 1) },
  // Nothing to rebuild.
  { "culprit.config.json": options("/v1", { instanceId: "second" }) },
  { "package.json": manifest({ browserslist: "chrome 70" }) },
  {
    "package.json": manifest({ browserslist: "chrome 70, chrome 120" }),
    "culprit.config.json": options("/v2", { instanceId: "third" }),
    "src/pages/checkout.ts": part("pages/checkout", 2),
    "src/ui/table.ts": part("ui/table", 1),
  },
];
