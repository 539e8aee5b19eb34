import * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import { LINK_COMMANDS, type Notifications, type Requests } from "../../language-server/src/protocol.ts";

/** Any file of these formats may hold a tracked key. The server knows which do. */
const CONFIG_FILES = [
  "**/*.{json,jsonc,webmanifest,yaml,yml,toml}",
  "**/{.env,.env.*,.browserslistrc,browserslist,.babelrc,.postcssrc,.swcrc}",
];

/** The language server, started on first use. Never before the workspace is trusted: it runs the workspace's code. */
export class Server implements vscode.Disposable {
  readonly #client: LanguageClient;
  readonly #emitters = new Map<string, vscode.EventEmitter<unknown>>();
  readonly #histories = vscode.workspace.createFileSystemWatcher("**/.culprit/history/builds/*.json");

  constructor(context: vscode.ExtensionContext, log: vscode.LogOutputChannel) {
    this.#client = new LanguageClient(
      "culprit",
      "Culprit",
      { module: context.asAbsolutePath("dist/server.js"), transport: TransportKind.ipc },
      {
        documentSelector: CONFIG_FILES.map((pattern) => ({ scheme: "file", pattern })),
        outputChannel: log,
        markdown: { isTrusted: { enabledCommands: Object.values(LINK_COMMANDS) } },
        synchronize: { fileEvents: this.#histories },
      },
    );
  }

  async start(): Promise<void> {
    if (!vscode.workspace.isTrusted) throw new Error("Culprit runs only in a trusted workspace.");
    await this.#client.start();
  }

  async request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method]["params"],
    token?: vscode.CancellationToken,
  ): Promise<Requests[Method]["result"]> {
    await this.start();
    return token ? this.#client.sendRequest(method, params, token) : this.#client.sendRequest(method, params);
  }

  on<Method extends keyof Notifications>(
    method: Method,
    listener: (params: Notifications[Method]) => void,
  ): vscode.Disposable {
    // The client keeps one handler for each method.
    let emitter = this.#emitters.get(method);
    if (!emitter) {
      const created = new vscode.EventEmitter<unknown>();
      this.#client.onNotification(method, (params: unknown) => created.fire(params));
      this.#emitters.set(method, (emitter = created));
    }
    return emitter.event((params) => listener(params as Notifications[Method]));
  }

  async dispose(): Promise<void> {
    this.#histories.dispose();
    if (this.#client.isRunning()) await this.#client.stop();
  }
}
