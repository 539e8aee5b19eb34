import { hash } from "node:crypto";
import fs from "node:fs";
import { PAGE_CONTENT_ID, type PageContent } from "@culprit/engine/model";
import { distFile } from "@culprit/engine/system";
import { printableJson } from "../terminal/style.ts";

/** The panel as one file. Users' text is only in a block of JSON, and the page may load and send nothing. */
export function htmlPage(content: PageContent): string {
  const [script = "", styles = ""] = ["offline.js", "offline.css"].map((name) =>
    fs.readFileSync(distFile(name), "utf8"),
  );
  const allow = (text: string): string => `'sha256-${hash("sha256", text, "base64")}'`;
  const policy = `default-src 'none'; script-src ${allow(script)}; style-src ${allow(styles)}; base-uri 'none'; form-action 'none'`;
  // Without a "<", no text can end the block or open a comment in it.
  const records = printableJson(content).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${policy}" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Culprit: ${content.other ? "two builds" : `build ${content.shown.record.id}`}</title>
    <style>${styles}</style>
  </head>
  <body>
    <div id="root"></div>
    <noscript>This page needs JavaScript.</noscript>
    <script type="application/json" id="${PAGE_CONTENT_ID}">${records}</script>
    <script>${script}</script>
  </body>
</html>`;
}
