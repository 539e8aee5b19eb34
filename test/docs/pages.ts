import fs from "node:fs";
import path from "node:path";
import MarkdownIt from "markdown-it";
import { CHECKOUT } from "../support/workspace-folder.ts";

const markdown = new MarkdownIt({ html: true });

/** One Markdown file of the manual, as its parts. Blocks and rows know the heading that they stand under. */
class Page {
  anchors = [];
  links = [];
  spans = [];
  blocks = [];
  rows = [];

  constructor(file) {
    this.file = file;
    this.text = fs.readFileSync(path.join(CHECKOUT, file), "utf8");
    const tokens = markdown.parse(this.text, {});
    let heading = "";
    for (const [index, token] of tokens.entries()) {
      const before = tokens[index - 1];
      if (token.type === "fence") {
        const isExempt = before?.type === "html_block" && before.content.startsWith("<!-- not run:");
        this.blocks.push({ heading, language: token.info, text: token.content, isExempt });
      }
      if (token.type === "tr_open" && before.type !== "thead_open") this.rows.push({ heading, cells: [] });
      if (token.type !== "inline") continue;
      const plain = token.children.map(({ content }) => content).join("");
      if (before.type === "td_open") this.rows.at(-1).cells.push(plain);
      if (before.type === "heading_open") this.anchors.push(anchorOf((heading = plain)));
      for (const child of token.children) {
        if (child.type === "code_inline") this.spans.push(child.content);
        if (child.type === "link_open") this.links.push(child.attrGet("href"));
        if (child.type === "image") this.links.push(child.attrGet("src"));
      }
    }
  }

  /** The first block in that language, under that heading if one is given. */
  block(language, heading) {
    const found = this.blocks.find((each) => each.language === language && each.heading === (heading ?? each.heading));
    if (!found) throw new Error(`${this.file} has no ${language} block${heading ? ` under "${heading}"` : ""}.`);
    return found.text;
  }

  /** The cells of each table row under a heading. */
  table(heading) {
    return this.rows.filter((row) => row.heading === heading).map(({ cells }) => cells);
  }

  /** The blocks that begin with a comment naming their file, by that name. */
  get files() {
    const named = this.blocks.map(({ text }) => [/^\/\/ (\S+\.\w+)\n/.exec(text)?.[1], text]);
    return Object.fromEntries(named.filter(([name]) => name));
  }

  /** The lines of its shell blocks that call Culprit and are meant to run. */
  get commands() {
    return this.blocks
      .filter(({ language, isExempt }) => language === "sh" && !isExempt)
      .flatMap(({ text }) => text.split("\n"))
      .filter((line) => /^(npx --no -- )?culprit /.test(line));
  }
}

/** As GitHub names a heading. */
function anchorOf(heading) {
  return heading
    .toLowerCase()
    .replaceAll(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");
}

const docs = fs.readdirSync(path.join(CHECKOUT, "docs")).filter((name) => name.endsWith(".md"));

export const PAGES = ["README.md", ...docs.map((name) => `docs/${name}`)].map((file) => new Page(file));

export const pageAt = (file) => PAGES.find((page) => page.file === file);
