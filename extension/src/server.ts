import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { LINK_COMMANDS, type Notifications, type Requests } from "../../language-server/src/protocol.ts";
import { CrashBudget } from "./crash-budget.ts";
import { HISTORY_FILES, usesCulprit } from "./usage.ts";

/** Any file of these formats may hold a tracked key. The server knows which do. */
const CONFIG_FILES = [
  "**/*.{json,jsonc,webmanifest,yaml,yml,toml}",
  "**/{.env,.env.*,.browserslistrc,browserslist,.babelrc,.postcssrc,.swcrc}",
  // Script configs have keys too, and a quick fix may be for any script.
  "**/*.{js,jsx,cjs,mjs,ts,tsx,cts,mts}",
];

/** The server heard a request and said no. Any other failure of a request means that the server is gone. */
export class Refusal extends Error {}

/** JSON-RPC's code for an error that a handler threw. */
const INTERNAL_ERROR = -32603;

/** The language server, started on first use. Never before the workspace is trusted: it runs the workspace's code. */
export class Server implements vscode.Disposable {
  readonly #emitters = new Map<string, vscode.EventEmitter<unknown>>();
  /** On Linux the editor misses what is written at once into a new folder, so the folder itself is news too. */
  readonly #histories = ["**/.culprit", HISTORY_FILES].map((glob) => vscode.workspace.createFileSystemWatcher(glob));
  readonly #budget = new CrashBudget();
  #loading?: Promise<LanguageClient>;
  #client?: LanguageClient;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
    private readonly onError: (error: unknown) => void,
  ) {
    // The workspace's first build may come from a terminal.
    for (const watcher of this.#histories) {
      watcher.onDidCreate(() => {
        if (vscode.workspace.isTrusted && !this.#loading) this.start().catch(onError);
      });
    }
  }

  async start(): Promise<LanguageClient> {
    if (!vscode.workspace.isTrusted) throw new Refusal("Culprit runs only in a trusted workspace.");
    const client = await (this.#loading ??= this.#load());
    await client.start();
    return client;
  }

  /** Starts only where there is something to explain, and tells whether it did. */
  async startIfUsed(): Promise<boolean> {
    if (!vscode.workspace.isTrusted || !(this.#loading || (await usesCulprit()))) return false;
    await this.start();
    return true;
  }

  async request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method]["params"],
    token?: vscode.CancellationToken,
  ): Promise<Requests[Method]["result"]> {
    const client = await this.start();
    try {
      return await (token ? client.sendRequest(method, params, token) : client.sendRequest(method, params));
    } catch (error) {
      if (!(error instanceof Error && "code" in error && error.code === INTERNAL_ERROR)) throw error;
      throw new Refusal(error.message.replace(/^Request \S+ failed with message: /, ""));
    }
  }

  on<Method extends keyof Notifications>(
    method: Method,
    listener: (params: Notifications[Method]) => void,
  ): vscode.Disposable {
    // The client keeps one handler for each method.
    let emitter = this.#emitters.get(method);
    if (!emitter) {
      const created = new vscode.EventEmitter<unknown>();
      this.#client?.onNotification(method, (params: unknown) => created.fire(params));
      this.#emitters.set(method, (emitter = created));
    }
    return emitter.event((params) => listener(params as Notifications[Method]));
  }

  async dispose(): Promise<void> {
    for (const watcher of this.#histories) watcher.dispose();
    if (this.#client?.isRunning()) await this.#client.stop();
  }

  async #load(): Promise<LanguageClient> {
    const { CloseAction, ErrorAction, LanguageClient, TransportKind } = await import("vscode-languageclient/node");
    const client = new LanguageClient(
      "culprit",
      "Culprit",
      { module: this.context.asAbsolutePath("dist/server.js"), transport: TransportKind.ipc },
      {
        documentSelector: CONFIG_FILES.map((pattern) => ({ scheme: "file", pattern })),
        outputChannel: this.log,
        // The owner of the tasks' problem matcher too, so that an error is listed once.
        diagnosticCollectionName: "culprit",
        markdown: { isTrusted: { enabledCommands: Object.values(LINK_COMMANDS) } },
        synchronize: { configurationSection: "culprit", fileEvents: this.#histories },
        errorHandler: {
          error: () => ({ action: ErrorAction.Continue, handled: true }),
          closed: () => {
            const restarts = this.#budget.allowsRestart();
            const next = restarts ? "crashed, and starts again" : "keeps crashing. Any Culprit command starts it again";
            this.onError(new Error(`The language server ${next}.`));
            return { action: restarts ? CloseAction.Restart : CloseAction.DoNotRestart, handled: true };
          },
        },
      },
    );
    for (const [method, emitter] of this.#emitters) {
      client.onNotification(method, (params: unknown) => emitter.fire(params));
    }
    return (this.#client = client);
  }
}
