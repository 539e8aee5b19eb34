import { describe, expect, test } from "vitest";
import { built, CONFIG, fileOf } from "./helpers.ts";

describe("stylesheets", () => {
  test("imports keep their order and conditions, and urls their suffixes", async () => {
    const { record, out } = await built({
      "src/index.js": 'import "./main.css"; import "./last.css";',
      "src/main.css": `@import "https://example.com/x.css"; @import "first.css" print;
        .main { a: url(./my%20font.woff2?v=1#x); b: url(/served.png); c: url(#id); d: url("data:,x") }`,
      "src/first.css": ".first { color: red }",
      "src/last.css": ".last { color: blue }",
      "src/my font.woff2": "font",
    });
    expect(out["index.css"]).toMatch(/example\.com.*@media print\{\.first.*\.main.*\.last/s);
    for (const url of [`/${fileOf(record, "my font.woff2")}?v=1#x`, "/served.png", "#id", "data:,x"])
      expect(out["index.css"]).toContain(url);
  });

  test("lazy styles are in the output once, and every import() has a script to load", async () => {
    const { project, record, out } = await built({
      "src/index.js": 'await import("./lazy.js"); await import("./direct.css"); console.log("loaded");',
      "src/lazy.js": 'import "./lazy.css";',
      "src/lazy.css": ".lazy { color: red }",
      "src/direct.css": ".direct { color: blue }",
    });
    expect(Object.keys(out).filter((name) => name.endsWith(".css"))).toEqual(["index.css"]);
    expect(out["index.css"]).toMatch(/\.lazy.*\.direct/s);
    expect(await project.printed(record)).toBe("loaded");
  });

  test("CSS modules have names of their own, and compose across files", async () => {
    const { project, record, out } = await built({
      "src/index.js": 'import a from "./a.module.css"; import { box } from "./b.module.css"; console.log(a.box, box);',
      "src/a.module.css": '.box { composes: box from "./b.module.css"; color: red } :global(.page) { top: 0 }',
      "src/b.module.css": ".box { color: green }",
    });
    const [composed, a, b] = (await project.printed(record)).split(" ");
    expect(composed).toBe(b);
    for (const rule of [`.${a}{color:red}`, `.${b}{color:green}`, ".page{"]) expect(out["index.css"]).toContain(rule);
  });
});

describe("pages", () => {
  test("scripts, styles, images and public files are pointed at under publicPath", async () => {
    const { record, out } = await built({
      [CONFIG]: { publicPath: "/app/" },
      "index.html": `<html><head><link rel="icon" href="/icon.svg"><link rel=stylesheet href=page.css>
        <style>b { background: url("a.png") }</style></head><body style="background: url(a.png)">
        <img src="a.png" srcset="https://example.com/b.png 1x, a.png 2x"><a href="a.png">x</a>
        <script src="old.js"></script><script type="module" src="/src/main.ts"></script></body></html>`,
      "public/icon.svg": "<svg/>",
      "page.css": "p { top: 0 }",
      "a.png": "png",
      "old.js": "var global = 1;",
      "src/main.ts": 'import "./main.css";',
      "src/main.css": "i { top: 0 }",
    });
    const url = (name) => `/app/${fileOf(record, name)}`;
    for (const part of [
      'href="/app/icon.svg"',
      `href="${url("page.css")}"`,
      `url("${url("a.png")}")`,
      `url(${url("a.png")})`,
      `<link rel="stylesheet" href="${url("main.css")}"></head>`,
      `src="${url("a.png")}" srcset="https://example.com/b.png 1x, ${url("a.png")} 2x"><a href="a.png">`,
      `<script src="${url("old.js")}">`,
      `src="${url("main.js")}"`,
    ])
      expect(out["index.html"]).toContain(part);
    expect(out).toMatchObject({ "old.js": "var global = 1;", "icon.svg": "<svg/>" });
  });

  test("a linked stylesheet stays one when a script imports it lazily too", async () => {
    const { record, out } = await built({
      "index.html": '<link rel="stylesheet" href="a.css"><script type="module" src="main.js"></script>',
      "a.css": "a { top: 0 }",
      "main.js": 'import("./a.css");',
    });
    expect(out["index.html"]).toContain(`<link rel="stylesheet" href="/${fileOf(record, "a.css")}">`);
    expect(out["index.html"]).not.toContain(fileOf(record, "a.js"));
  });

  test("a file of public/ never replaces a page", async () => {
    const { record, out } = await built({ "index.html": "<p>page", "public/index.html": "<p>public" });
    expect(record.outputs).toHaveLength(1);
    expect(out["index.html"]).toBe("<p>page");
  });

  test("an inline module is bundled, and keeps its attributes", async () => {
    const { project, record, out } = await built({
      "index.html": '<p>é</p>\n<script type="module" async nonce="n">import a from "./a.js"; console.log(a);</script>',
      "a.js": 'export default "inline";',
    });
    expect(out["index.html"]).toContain(`async nonce="n" src="/${fileOf(record, "index.js")}"></script>`);
    expect(await project.printed(record)).toBe("inline");
  });

  test("with a relative publicPath, a page in a folder finds its script, and the script its image", async () => {
    const { project, record, out } = await built({
      [CONFIG]: { entries: ["index.html", "about/index.html"], publicPath: "./" },
      "index.html": '<script type="module" src="main.js"></script>',
      "about/index.html": '<script type="module" src="../main.js"></script>',
      "main.js": 'import url from "./a.png"; console.log(url);',
      "a.png": "png",
    });
    expect(out["index.html"]).toContain(`"./${fileOf(record, "main.js")}"`);
    expect(out["about/index.html"]).toContain(`"../${fileOf(record, "main.js")}"`);
    expect(await project.printed(record)).toBe(project.uri(`dist/${fileOf(record, "a.png")}`));
  });
});

describe("assets", () => {
  test("a file is imported as a URL or as text, and a new content renames it", async () => {
    const { project, record } = await built({
      "src/index.js": `import a from "./a.svg"; import raw from "./a.svg?raw"; import b from "./b.json?url";
        console.log(a, raw, b);`,
      "src/a.svg": "<svg/>",
      "src/b.json": "{}",
    });
    expect(await project.printed(record)).toBe(`/${fileOf(record, "a.svg")} <svg/> /${fileOf(record, "b.json")}`);
    const next = await project.rebuild({ "src/a.svg": "<svg></svg>" });
    for (const name of ["a.svg", "index.js"]) expect(fileOf(next, name)).not.toBe(fileOf(record, name));
  });

  test("new URL() bundles a worker, copies a file, and leaves a folder alone", async () => {
    const { project, record } = await built({
      "src/index.js": `console.log(new URL("./a.bin", import.meta.url).href, new URL("./", import.meta.url).href);
        await import(new URL("./worker.ts", import.meta.url));`,
      "src/worker.ts": 'import { word } from "./word"; console.log(word as string);',
      "src/word.ts": 'export const word = "working";',
      "src/a.bin": "bytes",
    });
    const dist = `${project.uri("dist")}/`;
    expect(await project.printed(record)).toBe(`${dist}${fileOf(record, "a.bin")} ${dist}\nworking`);
    const next = await project.rebuild({ "src/word.ts": 'export const word = "changed";' });
    expect(fileOf(next, "index.js")).not.toBe(fileOf(record, "index.js"));
  });
});
