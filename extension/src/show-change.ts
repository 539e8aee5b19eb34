import * as vscode from "vscode";
import type { ChangeTexts, ProjectTarget } from "../../language-server/src/protocol.ts";
import { inform } from "./notifications.ts";
import type { Server } from "./server.ts";
import { settingsOf } from "./settings.ts";
import { inert } from "./text.ts";

const SCHEME = "culprit-change";

/** A side's URI says all that is needed to fetch it, so an open diff outlives a reload. */
interface Side {
  link: ProjectTarget;
  side: "before" | "after";
}

function textsOf(server: Server, link: ProjectTarget): Promise<ChangeTexts> {
  const cacheDir = settingsOf(link.project).get<string>("cacheDir") || undefined;
  return server.request("culprit/changeTexts", { ...link, cacheDir });
}

export function provideChangeTexts(server: Server): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    async provideTextDocumentContent({ query }) {
      const { link, side } = JSON.parse(query) as Side;
      const texts = await textsOf(server, link);
      return "missing" in texts ? texts.missing : texts[side];
    },
  });
}

/** Opens the editor's diff for a cause, or says why there is none. */
export async function showChange(server: Server, { project, target, build }: ProjectTarget): Promise<void> {
  const texts = await textsOf(server, { project, target, build });
  if ("missing" in texts) return inform(texts.missing);
  const link = { project, target, build: texts.build };
  const uriOf = (side: Side["side"]): vscode.Uri =>
    vscode.Uri.from({ scheme: SCHEME, path: `/${side}/${texts.name}`, query: JSON.stringify({ link, side }) });
  await vscode.commands.executeCommand("vscode.diff", uriOf("before"), uriOf("after"), inert(texts.title));
}
