import { randomBytes } from "node:crypto";
import * as vscode from "vscode";

/** The panel's page. It holds none of the user's text, and may load nothing but our script and styles. */
export function panelPage(webview: vscode.Webview, dist: vscode.Uri): string {
  const nonce = randomBytes(16).toString("base64");
  const urlOf = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${policy}" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Culprit</title>
    <link rel="stylesheet" href="${urlOf("panel.css")}" />
  </head>
  <body>
    <script nonce="${nonce}" src="${urlOf("panel.js")}"></script>
  </body>
</html>`;
}
