import { TextDocument } from "vscode-languageserver-textdocument";
import { createConnection, TextDocuments, TextDocumentSyncKind } from "vscode-languageserver/node";
import { serveQuickFixes } from "./features/advice.ts";
import { serveBuilds } from "./features/build.ts";
import { serveChangeTexts } from "./features/change-texts.ts";
import { serveDiagnostics } from "./features/diagnostics.ts";
import { serveForecasts } from "./features/forecast.ts";
import { serveHovers } from "./features/hover.ts";
import { serveKeyMarks } from "./features/key-marks.ts";
import { serveLocations } from "./features/locate.ts";
import { serveLookAhead } from "./features/look-ahead.ts";
import { serveOutline } from "./features/outline.ts";
import { servePanel } from "./features/panel.ts";
import { serveRebuiltModules } from "./features/rebuilt-modules.ts";
import { serveProjects } from "./features/projects.ts";
import { serveReferences } from "./features/references.ts";
import { serveSourceFiles } from "./features/source-files.ts";
import { Session } from "./session.ts";
import { Workspace } from "./workspace/workspace.ts";

const FEATURES = [
  serveProjects,
  serveBuilds,
  serveDiagnostics,
  serveHovers,
  serveForecasts,
  serveKeyMarks,
  serveReferences,
  serveQuickFixes,
  serveSourceFiles,
  serveChangeTexts,
  serveLocations,
  serveOutline,
  servePanel,
  serveRebuiltModules,
  serveLookAhead,
];

const connection = createConnection();
const documents = new TextDocuments(TextDocument);
const workspace = new Workspace((message) => connection.console.warn(message));
const session = new Session(connection, documents, workspace);

connection.onInitialize(({ workspaceFolders, capabilities }) => {
  // Nothing may be sent before the client says that it is ready, and finding a history sends its news.
  connection.onInitialized(() => {
    workspace.changeFolders({ added: workspaceFolders ?? [], removed: [] });
    if (capabilities.workspace?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders((change) => workspace.changeFolders(change));
    }
  });
  return {
    serverInfo: { name: "Culprit" },
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      hoverProvider: true,
      inlayHintProvider: true,
      codeLensProvider: {},
      referencesProvider: true,
      codeActionProvider: { codeActionKinds: ["quickfix"] },
      workspace: { workspaceFolders: { supported: true } },
    },
  };
});

for (const serve of FEATURES) serve(session);
documents.listen(connection);
connection.listen();
