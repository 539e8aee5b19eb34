// What the pages name exists, and what Culprit offers is named.
import fs from "node:fs";
import path from "node:path";
import * as engine from "@culprit/engine";
import Ajv from "ajv";
import { parse } from "jsonc-parser";
import { beforeAll, describe, expect, test } from "vitest";
import { run } from "../support/command-line.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { pageAt, PAGES } from "./pages.ts";

const exists = (file) => fs.existsSync(path.join(CHECKOUT, file));
const readJson = (file) => JSON.parse(fs.readFileSync(path.join(CHECKOUT, file), "utf8"));
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const flagsIn = (text) => matches(text, /(?<![\w-])(--[a-z][a-z-]*)/g);
const { contributes, scripts } = readJson("package.json");
const optionsSchema = readJson("dist/config.schema.json");

function localLinks({ file, links }) {
  return links
    .filter((link) => !/^https?:/.test(link))
    .map((link) => {
      const [target, anchor] = decodeURI(link).split("#");
      return { link, anchor, target: target ? path.posix.join(path.posix.dirname(file), target) : file };
    });
}

/** The flags of each command, from its help. Those of every command are under "". */
const flags = new Map();
beforeAll(async () => {
  const help = async (...args) => (await run(process.execPath, ["dist/cli.js", ...args, "--help"])).stdout;
  const names = matches((await help()).split("Commands:")[1], /^ {2}([a-z]+)/gm).filter((name) => name !== "help");
  for (const name of ["", ...names])
    flags.set(name, matches(await (name ? help(name) : help()), /^ {2}(?:-\w, )?(--[a-z-]+)/gm));
});

describe.each(PAGES)("$file", (page) => {
  test("its links lead to a file and a heading", () => {
    const isBroken = ({ target, anchor }) => !exists(target) || (anchor && !pageAt(target)?.anchors.includes(anchor));
    expect(localLinks(page).filter(isBroken)).toEqual([]);
  });

  test("the paths that it names in this repository exist", () => {
    const ours =
      /^(engine|observers|cli|language-server|extension|webview-ui|test|scripts|docs|examples|media)\/[\w./-]*$/;
    expect(page.spans.filter((span) => ours.test(span) && !exists(span))).toEqual([]);
  });

  test("it gives Culprit only commands and flags that it has", () => {
    const scriptLines = page.blocks
      .filter(({ language }) => language === "sh" || language === "yaml")
      .flatMap(({ text }) => text.split("\n"));
    const wrong = [...page.spans, ...scriptLines].filter((line) => {
      const [, name, rest] = /(?:^|-- )culprit ([a-z]+)(.*?)(?: -- | # |$)/.exec(line) ?? [];
      return name && (!flags.has(name) || flagsIn(rest).some((flag) => !flags.get(name).includes(flag)));
    });
    expect(wrong).toEqual([]);
  });

  test("its JSON parses, and its config is valid", () => {
    for (const { language, text } of page.blocks) if (language === "json") JSON.parse(text);
    const ajv = new Ajv({ strict: false });
    ajv.validate(optionsSchema, parse(page.files["culprit.config.json"] ?? "{}"));
    expect(ajv.errors).toBeNull();
  });
});

test("the README links every page, and some page shows every picture", () => {
  const targets = (page) => localLinks(page).map(({ target }) => target);
  const [readme, ...others] = PAGES;
  expect(others.map(({ file }) => file).filter((file) => !targets(readme).includes(file))).toEqual([]);
  const pictures = fs.readdirSync(path.join(CHECKOUT, "docs/images")).map((name) => `docs/images/${name}`);
  expect(pictures.filter((file) => !PAGES.flatMap(targets).includes(file))).toEqual([]);
});

test("the README's figures are those of the performance page", () => {
  const performance = pageAt("docs/performance.md");
  const readme = pageAt("README.md");
  const medians = performance.rows.map(({ cells }) => cells.map((cell) => cell.replace(/ \(.*n=\d+\)$/, "")));
  expect(readme.table("Speed")).not.toEqual([]);
  for (const row of readme.table("Speed")) expect(medians).toContainEqual(row);
  const verdicts = matches(performance.table(performance.rows[0].heading).join(), /\((meets|misses) /g);
  const misses = verdicts.filter((verdict) => verdict === "misses");
  expect(readme.text).toContain(`misses ${misses.length} of its ${verdicts.length} targets`);
});

test("the command line's page has every command and flag, and no other", () => {
  const page = pageAt("docs/cli.md");
  const listed = page.table("Command line").flatMap(([usage]) => matches(usage, /^culprit (\w+)/g));
  expect(new Set(listed)).toEqual(new Set([...flags.keys()].filter(Boolean)));
  expect(new Set(flagsIn(page.spans.join(" ")))).toEqual(new Set([...flags.values()].flat()));
});

test("the editor's page has every command and setting, with its title or default, and no other", () => {
  const page = pageAt("docs/editor.md");
  const byName = (heading) => Object.fromEntries(page.table(heading).map(([name, value]) => [name, value]));
  expect(byName("Commands")).toEqual(
    Object.fromEntries(contributes.commands.map(({ command, title }) => [`Culprit: ${title}`, command])),
  );
  const settings = Object.entries(contributes.configuration.properties);
  // An empty folder setting means the command line's default, which its description names.
  const defaultOf = (setting) =>
    /Empty means `(.+?)`/.exec(setting.markdownDescription)?.[1] ?? (String(setting.default) || "empty");
  expect(byName("Settings")).toEqual(Object.fromEntries(settings.map(([name, each]) => [name, defaultOf(each)])));
});

test("a command that a page names in bold is in the palette", () => {
  const titles = contributes.commands.map(({ title }) => title);
  const named = PAGES.flatMap(({ text }) => matches(text.replaceAll("\n", " "), /\*\*Culprit: (.+?)\*\*/g));
  expect(named).not.toEqual([]);
  expect(named.filter((title) => !titles.includes(title))).toEqual([]);
});

test("the example of a task fits the task's definition", () => {
  const { label: _label, problemMatcher, type, ...task } = JSON.parse(pageAt("docs/editor.md").block("json", "Tasks"));
  const { required, properties } = contributes.taskDefinitions.find((each) => each.type === type);
  const ajv = new Ajv();
  ajv.validate({ type: "object", required, properties, additionalProperties: false }, task);
  expect(ajv.errors).toBeNull();
  expect(contributes.problemMatchers.map(({ name }) => `$${name}`)).toContain(problemMatcher.base);
});

test("every option is on some page, and the configuration page lists no other", () => {
  const leaves = ({ properties }, prefix = "") =>
    Object.entries(properties).flatMap(([key, inner]) =>
      inner.properties ? leaves(inner, `${prefix}${key}.`) : `${prefix}${key}`,
    );
  const options = leaves(optionsSchema).filter((name) => name !== "$schema");
  const spans = PAGES.flatMap((page) => page.spans);
  expect(options.filter((name) => !spans.includes(name))).toEqual([]);
  const page = pageAt("docs/configuration.md");
  const listed = [...page.table("Options"), ...page.table("What invalidates")].map(([name]) => name);
  expect(listed).not.toEqual([]);
  expect(listed.filter((name) => !options.includes(name))).toEqual([]);
});

test("the API's page has every function, and no other", () => {
  const listed = pageAt("docs/api.md")
    .table("Functions")
    .map(([call]) => call.split("(")[0]);
  expect(new Set([...listed, "QuestionError"])).toEqual(new Set(Object.keys(engine)));
});

test("the pages about this repository run only scripts that it has", () => {
  const named = ["README.md", "docs/development.md", "docs/performance.md"].flatMap((file) =>
    matches(pageAt(file).text, /npm run ([\w:-]+)/g),
  );
  expect(named.filter((name) => !(name in scripts))).toEqual([]);
});

test("the example of a cause fits the record's schema", () => {
  const schema = readJson("dist/record.schema.json");
  const ajv = new Ajv({ strict: false });
  const { $schema: _draft, properties, required: _required, ...shared } = schema;
  const causes = [JSON.parse(pageAt("docs/record.md").block("json", "Causes"))];
  ajv.validate({ ...shared, properties: { causes: properties.causes } }, { causes });
  expect(ajv.errors).toBeNull();
});
