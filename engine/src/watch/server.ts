import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path, { posix } from "node:path";
import { lookup } from "mrmime";
import { type BuildRecord, type Diagnostic, headline, valueAt } from "../model/index.ts";
import { errorMessage, ifThere } from "../system/files.ts";
import { digest } from "../system/hash.ts";
import { isInside, toSystemPath } from "../system/paths.ts";
import { realPathOf } from "../system/real-paths.ts";
import type { Basis } from "./basis.ts";
import { CLIENT, CLIENT_PATH, EVENTS_PATH, type PageNews, withClient } from "./live-reload.ts";

const LOOPBACK = "127.0.0.1";
const DEFAULT_PORT = 3000;
/** Any other name is another site's, pointed at this machine so that its pages may read the answers. */
const OWN_HOST = /^(127\.0\.0\.1|\[::1\]|([\w-]+\.)*localhost)(:\d+)?$/i;
const HTML = "text/html";

/** Serves the last good build. Invariant: a URL is only ever looked up among its outputs, never joined to a path. */
export class DevServer {
  readonly #root: string;
  readonly #server = http.createServer((request, response) => {
    try {
      this.#answer(request, response);
    } catch (error) {
      send(response, error instanceof URIError ? 400 : 500, "text/plain", errorMessage(error));
    }
  });
  readonly #listeners = new Set<http.ServerResponse>();
  #outDir = "";
  /** The outputs' paths in the output folder. */
  #files = new Set<string>();
  #base = "/";
  #news: PageNews = { version: "", errors: "" };

  private constructor(root: string) {
    this.#root = root;
  }

  static async start(root: string, port = DEFAULT_PORT): Promise<DevServer> {
    const server = new DevServer(root);
    await once(server.#server.listen(port, LOOPBACK), "listening");
    return server;
  }

  get url(): string {
    return `http://${LOOPBACK}:${(this.#server.address() as AddressInfo).port}/`;
  }

  show(record: BuildRecord, { outDir, table }: Basis): void {
    if (record.status === "ok") {
      const outputs = record.outputs.filter(({ change }) => change !== "removed");
      this.#outDir = outDir;
      this.#files = new Set(table.result?.files.map((file) => file.path));
      const publicPath = valueAt(table.config?.options, ["publicPath"]);
      this.#base = typeof publicPath === "string" && /^\/(?!\/)/.test(publicPath) ? posix.join(publicPath, "/") : "/";
      // A source map that changed alone is no reason to lose the page's state.
      const seen = outputs.filter(({ file }) => !file.endsWith(".map")).map(({ file, hash }) => [file, hash]);
      this.#news = { version: digest(JSON.stringify(seen)), errors: "" };
    } else {
      this.#news = { ...this.#news, errors: [headline(record), ...(record.errors ?? []).map(errorText)].join("\n\n") };
    }
    for (const listener of this.#listeners) this.#tell(listener);
  }

  async close(): Promise<void> {
    const closed = once(this.#server.close(), "close");
    this.#server.closeAllConnections();
    await closed;
  }

  #answer({ method, headers, url = "/" }: http.IncomingMessage, response: http.ServerResponse): void {
    if (!OWN_HOST.test(headers.host ?? "")) return send(response, 403, "text/plain", `Open ${this.url} instead.`);
    if (method !== "GET" && method !== "HEAD") {
      return send(response.setHeader("allow", "GET, HEAD"), 405, "text/plain", "Only GET and HEAD are served.");
    }
    const asked = decodeURIComponent(url.replace(/\?.*/s, ""));
    if (asked === CLIENT_PATH) return send(response, 200, "text/javascript", CLIENT);
    if (asked === EVENTS_PATH) {
      response.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-store" });
      this.#listeners.add(response.on("close", () => this.#listeners.delete(response)));
      return this.#tell(response);
    }
    const name = asked.slice(asked.startsWith(this.#base) ? this.#base.length : 1);
    const wantsPage = name === "" || headers.accept?.includes(HTML) === true;
    const file = this.#files.has(name) ? name : wantsPage ? this.#pageFor(name) : undefined;
    const content = file === undefined ? undefined : this.#read(file);
    const { version } = this.#news;
    if (file !== undefined && content) {
      const type = lookup(file) ?? "application/octet-stream";
      return send(response, 200, type, type === HTML ? withClient(content, version) : content);
    }
    if (!wantsPage) return send(response, 404, "text/plain", "The output has no such file.");
    // It listens too, so it shows a first build's errors, and gives way to the app once there is one.
    const standIn = '<!doctype html><html lang="en"><title>Culprit</title><p>The output has no page here yet.</p>';
    return send(response, 404, HTML, withClient(standIn, version));
  }

  /** We write only plain files, so a link in the output folder is someone else's, and may lead out of it. */
  #read(file: string): Buffer | undefined {
    const folder = realPathOf(toSystemPath(this.#root, this.#outDir));
    const place = path.join(folder, file);
    const isPlain = (): boolean => isInside(folder, realPathOf(place)) && fs.lstatSync(place).isFile();
    return ifThere(() => (isPlain() ? fs.readFileSync(place) : undefined));
  }

  /** An app that routes by itself gets the nearest `index.html` for any address, or its only page. */
  #pageFor(name: string): string | undefined {
    const parts = name.split("/").filter(Boolean);
    const above = parts.map((_, index) => [...parts.slice(0, parts.length - index), "index.html"].join("/"));
    const pages = [...this.#files].filter((each) => each.endsWith(".html"));
    const candidates = [`${name}.html`, ...above, "index.html", ...(pages.length === 1 ? pages : [])];
    return candidates.find((each) => this.#files.has(each));
  }

  #tell(listener: http.ServerResponse): void {
    listener.write(`data: ${JSON.stringify(this.#news)}\n\n`);
  }
}

function errorText({ file, line, column, message, frame }: Diagnostic): string {
  const place = file === undefined ? "" : `${[file, line, column].filter(Boolean).join(":")}: `;
  return `${place}${message}${frame === undefined ? "" : `\n${frame}`}`;
}

function send(response: http.ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, {
    "content-type": type.startsWith("text/") ? `${type}; charset=utf-8` : type,
    "content-length": Buffer.byteLength(body),
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
    // Another site's page could otherwise load a script or a stylesheet, and learn from what it does.
    "cross-origin-resource-policy": "same-site",
  });
  response.end(body);
}
