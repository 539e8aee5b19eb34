import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { onTestFinished } from "vitest";
import { createProtocolConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { CHECKOUT, positionOf } from "./workspace-folder.ts";

/** Talks to the built language server over stdio, as an editor does. The server ends with the test. */
export class LanguageClient {
  #connection;
  #texts = new Map();
  #version = 0;
  #unread = [];
  #wakers = [];

  /** `folders` are WorkspaceFolders; `env` goes over this process's. */
  static async start(folders, env = {}) {
    const client = new LanguageClient(env);
    await client.request("initialize", {
      processId: process.pid,
      rootUri: null,
      capabilities: { workspace: { workspaceFolders: true } },
      workspaceFolders: folders.map((folder) => ({ uri: folder.uri(), name: folder.name })),
    });
    await client.notify("initialized", {});
    return client;
  }

  constructor(env) {
    const server = spawn(process.execPath, [path.join(CHECKOUT, "dist/server.js"), "--stdio"], {
      env: { ...process.env, ...env },
      stdio: ["pipe", "pipe", "inherit"],
    });
    const exited = once(server, "exit");
    const connection = createProtocolConnection(
      new StreamMessageReader(server.stdout),
      new StreamMessageWriter(server.stdin),
    );
    connection.onRequest("client/registerCapability", () => null);
    connection.onNotification((method, params) => {
      this.#unread.push({ method, params });
      for (const wake of this.#wakers.splice(0)) wake();
    });
    connection.onClose(() => connection.dispose());
    connection.listen();
    this.#connection = connection;
    onTestFinished(async () => {
      server.kill();
      await exited;
    });
  }

  request(method, params, ...token) {
    return this.#connection.sendRequest(method, params, ...token);
  }

  notify(method, params) {
    return this.#connection.sendNotification(method, params);
  }

  /** The oldest notification of this kind that matches and was not given out before. Waits for one if need be. */
  async next(method, matches = (_params) => true) {
    for (;;) {
      const index = this.#unread.findIndex((message) => message.method === method && matches(message.params));
      if (index >= 0) return this.#unread.splice(index, 1)[0].params;
      await new Promise((resolve) => this.#wakers.push(resolve));
    }
  }

  build(folder, project = ".", ...token) {
    return this.request("culprit/build", { project: folder.uri(project) }, ...token);
  }

  /** Opens the file, or changes its buffer, to hold this text: by default what is on disk. */
  async show(folder, file, text = folder.read(file)) {
    const textDocument = { uri: folder.uri(file), version: ++this.#version };
    const isOpen = this.#texts.has(textDocument.uri);
    this.#texts.set(textDocument.uri, text);
    if (isOpen) await this.notify("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
    else await this.notify("textDocument/didOpen", { textDocument: { ...textDocument, languageId: "json", text } });
  }

  /** The hover where `part` starts in a buffer that `show` has opened. */
  hover(folder, file, part) {
    const uri = folder.uri(file);
    return this.request("textDocument/hover", {
      textDocument: { uri },
      position: positionOf(this.#texts.get(uri), part),
    });
  }

  /** That hover's Markdown, without the backslashes that keep users' text from being markup. */
  async hoverText(folder, file, part) {
    return (await this.hover(folder, file, part))?.contents.value.replace(/\\([!-/:-@[-`{-~])/g, "$1");
  }
}
