import path from "node:path";
import { pathToFileURL } from "node:url";
import {
  CancellationTokenSource,
  createProtocolConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";
import { App } from "./app.mjs";
import { Process, timeCommand } from "./processes.mjs";
import { CHECKOUT } from "./support.mjs";
import { culprit } from "./tools.mjs";

const MODE = "development";

/** Asks the language server what an editor would, about `browserslist`: a key that every module depends on. */
export class EditorClient {
  #connection;
  #version = 0;
  #listeners = {};

  constructor(size, options) {
    this.app = new App(size, options);
    this.app.editManifest({ browserslist: "chrome 120" });
    this.project = pathToFileURL(this.app.root).href;
    this.uri = `${this.project}/package.json`;
  }

  async start() {
    await timeCommand(culprit.build(MODE), this.app.root);
    this.server = new Process([process.execPath, path.join(CHECKOUT, "dist/server.js"), "--stdio"], this.app.root);
    const { stdout, stdin } = this.server.child;
    const connection = createProtocolConnection(new StreamMessageReader(stdout), new StreamMessageWriter(stdin));
    connection.onNotification((method, params) => this.#listeners[method]?.(params));
    connection.onClose(() => connection.dispose());
    connection.listen();
    this.#connection = connection;
    const workspaceFolders = [{ uri: this.project, name: "app" }];
    await connection.sendRequest("initialize", { processId: process.pid, capabilities: {}, workspaceFolders });
    await connection.sendNotification("initialized", {});
    const text = this.app.read("package.json");
    await connection.sendNotification("textDocument/didOpen", {
      textDocument: { uri: this.uri, languageId: "json", version: 0, text },
    });
  }

  /** Types a value that the buffer has not held before. */
  type() {
    const text = this.app.read("package.json").replace(/chrome \d+/, `chrome >= ${++this.#version}`);
    const textDocument = { uri: this.uri, version: this.#version };
    return this.#connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
  }

  async hover() {
    const lines = this.app.read("package.json").split("\n");
    const position = { line: lines.findIndex((line) => line.includes("browserslist")), character: 5 };
    return this.#ask("textDocument/hover", { textDocument: { uri: this.uri }, position }, /modules.* depend on this/);
  }

  forecast() {
    return this.#ask("culprit/forecast", { uri: this.uri }, /saving rebuilds/);
  }

  /** The three questions that the panel asks before its first picture. */
  async panel() {
    const ask = (query, expected) => this.#ask("culprit/panelQuery", { project: this.project, query }, expected);
    const [summary, builds] = await Promise.all([
      ask({ view: "overview" }, /headline/),
      ask({ view: "builds" }, /label/),
    ]);
    const folding = { expanded: [], collapsed: [] };
    return [summary, builds, await ask({ view: "graph", build: summary.overview.build, folding }, /"modules"/)];
  }

  /** Settles as the server tells of the build of an edit. */
  async buildEdit() {
    this.app.edit("leaf");
    const told = this.#next("culprit/historyChanged");
    await Promise.all([told, timeCommand(culprit.build(MODE), this.app.root)]);
  }

  /** Has the server compile every module, and calls `during` again and again while it does, up to `times`. */
  async whileBuilding(during, times) {
    this.app.editManifest({ browserslist: "chrome 70" });
    const cancellation = new CancellationTokenSource();
    const compiling = this.#next("culprit/buildProgress", ({ message }) => message.startsWith("compiling"));
    let isBuilding = true;
    const ended = this.#connection
      .sendRequest("culprit/build", { project: this.project, mode: MODE }, cancellation.token)
      .finally(() => (isBuilding = false));
    await Promise.race([compiling, ended]);
    if (!isBuilding) throw new Error(`The build compiled nothing: ${JSON.stringify(await ended)}`);
    for (let done = 0; done < times && isBuilding; done++) await during();
    cancellation.cancel();
    await ended;
  }

  #next(method, matches = (_params) => true) {
    return new Promise((resolve) => (this.#listeners[method] = (params) => matches(params) && resolve(params)));
  }

  async #ask(method, params, expected) {
    const answer = await this.#connection.sendRequest(method, params);
    if (!expected.test(JSON.stringify(answer))) throw new Error(`${method} answered ${JSON.stringify(answer)}`);
    return answer;
  }
}
