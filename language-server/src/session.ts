import type { CancellationToken, Connection, TextDocuments } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Notifications, Requests } from "./protocol.ts";
import type { Workspace } from "./workspace/workspace.ts";

/** What every feature is given. */
export class Session {
  constructor(
    readonly connection: Connection,
    readonly documents: TextDocuments<TextDocument>,
    readonly workspace: Workspace,
  ) {}

  onRequest<Method extends keyof Requests>(
    method: Method,
    answer: (
      params: Requests[Method]["params"],
      token: CancellationToken,
    ) => Requests[Method]["result"] | Promise<Requests[Method]["result"]>,
  ): void {
    this.connection.onRequest<unknown, void>(method, answer);
  }

  notify<Method extends keyof Notifications>(method: Method, params: Notifications[Method]): void {
    void this.connection.sendNotification(method, params);
  }
}
