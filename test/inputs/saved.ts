import fs from "node:fs";
import { expect } from "vitest";
import { Project } from "../support/project.ts";

export const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
export const crlf = (text) => text.replaceAll("\n", "\r\n");

/** A project whose files may be given as bytes. */
export class SavedProject extends Project {
  write(file, content) {
    super.write(file, Buffer.isBuffer(content) ? "" : content);
    if (Buffer.isBuffer(content)) fs.writeFileSync(this.path(file), content);
  }

  /** The build must fail, with one error. */
  async error(settings = {}) {
    const { errors } = await this.tryBuild(settings);
    expect(errors).toHaveLength(1);
    return errors[0];
  }
}

/** Each cause or ignored change in a few words: `key package.json source`. */
export function subjects(changes) {
  return changes.map(({ kind, file, path, name }) => [kind, file, path?.join("."), name].filter(Boolean).join(" "));
}

/** Each file: its text, a word in it that reaches the output, another for its place, and the cause of that edit. */
export const FILES = {
  "package.json": [
    '{\n  "author": "Zoë 😀",\n  "alias": { "lib": "./src/one.ts" }\n}\n',
    ["one.ts", "two.ts"],
    "key package.json alias.lib",
  ],
  "tsconfig.json": [
    '{\n  // Ours 😀\n  "compilerOptions": { "jsx": "react", "jsxFactory": "hé", },\n}\n',
    ["hé", "hè"],
    "key tsconfig.json compilerOptions.jsxFactory",
  ],
  "culprit.config.json": [
    '{\n  /* Ours */\n  "define": { "__CITY__": "\\"Zürich\\"" },\n  "sourceMap": false,\n}\n',
    ["Zürich", "Genève"],
    "option culprit.config.json define.__CITY__",
  ],
  ".browserslistrc": ["# Ours 😀\nchrome 70\nfirefox 100\n", ["70", "120"], "key .browserslistrc defaults"],
  ".env": ['export GREETING="héllo\nworld" # Ours\nOTHER=plain\n', ["world", "there"], "env .env GREETING"],
  "index.html": [
    '<!doctype html>\n<title>Café</title>\n<script type="module" src="./src/main.tsx"></script>\n',
    ["Café", "Thé"],
    "file index.html",
  ],
  "src/main.tsx": [
    `import "./look.css";
import data from "./data.json";
import { word } from "./named.json";
import { lib } from "lib";
const [hé, hè] = [() => "acute", () => "grave"];
console.log(JSON.stringify([\`é
ß\`, data?.word, word, lib, __CITY__, process.env.GREETING, process.env.OTHER, <b />]));
`,
    ["ß", "ss"],
    "file src/main.tsx",
  ],
  "src/look.css": ['p::after {\n  content: "é";\n}\n', ["é", "è"], "file src/look.css"],
  "src/data.json": ['{\n  "word": "naïve"\n}\n', ["naïve", "wise"], "file src/data.json"],
  "src/named.json": ['{\n  "word": "😀"\n}\n', ["😀", "🙂"], "key src/named.json word"],
};

/** An app with every kind of file that a build reads, each written by `save`. */
export function appSavedBy(save = (text) => text, name = "app") {
  const files = Object.entries(FILES).map(([file, [text]]) => [file, save(text)]);
  const libs = { "src/one.ts": "export const lib = 1;", "src/two.ts": "export const lib = 2;" };
  return new SavedProject({ ...Object.fromEntries(files), ...libs }, name);
}
