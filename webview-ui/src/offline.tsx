// The panel in a page of its own, which holds its records and answers its own questions.
import { answerPanelQuery, exportedSource, PAGE_CONTENT_ID, type PageContent } from "@culprit/engine/model";
import { render } from "preact";
import { App } from "./app.tsx";
import { type Channel, connect } from "./host.ts";
import "./styles/index.css";
import "./styles/offline.css";

function channelTo({ shown, other }: PageContent): Channel {
  const source = { ...exportedSource(shown.record), name: shown.name, other };
  let reply = (_message: unknown): void => {};
  return {
    post(message) {
      if (message.type !== "query") return;
      const { id, query } = message;
      try {
        reply({ type: "answer", id, answer: answerPanelQuery(source, query) });
      } catch (error) {
        reply({ type: "error", id, message: error instanceof Error ? error.message : String(error) });
      }
    },
    listen: (listener) => (reply = listener),
    load: () => undefined,
    save() {},
  };
}

const dark = matchMedia("(prefers-color-scheme: dark)");
const followTheme = () => (document.body.className = dark.matches ? "vscode-dark" : "vscode-light");
dark.addEventListener("change", followTheme);
followTheme();

const content = JSON.parse(document.getElementById(PAGE_CONTENT_ID)?.textContent ?? "") as PageContent;
render(<App host={connect(channelTo(content))} />, document.getElementById("root") ?? document.body);
