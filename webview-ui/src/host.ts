import {
  isHostToPanel,
  isJsonObject,
  type AnswerTo,
  type HostToPanel,
  type PanelAnswer,
  type PanelQuery,
  type PanelToHost,
} from "@culprit/engine/model";

/** The way to whatever holds the records. The rest of the panel does not know that it is in an editor. */
export interface Channel {
  post(message: PanelToHost): void;
  listen(listener: (message: unknown) => void): void;
  /** What was last saved, even by an earlier page. */
  load(): unknown;
  save(state: object): void;
}

type Notice = Extract<HostToPanel, { type: "historyChanged" | "reveal" }>;

export interface Host {
  ask<Query extends PanelQuery>(query: Query): Promise<AnswerTo<Query>>;
  tell(message: Exclude<PanelToHost, { type: "query" }>): void;
  /** Gives the function that stops it. */
  onNotice(listener: (notice: Notice) => void): () => void;
  recall(name: string): unknown;
  keep(name: string, value: unknown): void;
}

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): unknown;
  setState(state: unknown): void;
};

/** Goes up when a kept value changes its shape, so that what an older panel kept is dropped. */
const STATE_FORMAT = 1;

export function editorChannel(): Channel {
  const editor = acquireVsCodeApi();
  return {
    post: (message) => editor.postMessage(message),
    load: () => editor.getState(),
    save: (state) => editor.setState(state),
    listen: (listener) =>
      window.addEventListener("message", (event) => {
        // The editor relays its messages through a frame of the panel's own origin.
        if (event.origin === window.origin) listener(event.data);
      }),
  };
}

interface Pending {
  view: PanelQuery["view"];
  resolve(answer: PanelAnswer): void;
  reject(error: Error): void;
}

export function connect(channel: Channel): Host {
  const pending = new Map<number, Pending>();
  const listeners = new Set<(notice: Notice) => void>();
  let lastId = 0;
  const saved = channel.load();
  const kept: Record<string, unknown> = isJsonObject(saved) && saved.format === STATE_FORMAT ? saved : {};

  channel.listen((message) => {
    if (!isHostToPanel(message)) return;
    if (message.type !== "answer" && message.type !== "error") {
      for (const listener of listeners) listener(message);
      return;
    }
    const asked = pending.get(message.id);
    pending.delete(message.id);
    if (message.type === "error") asked?.reject(new Error(message.message));
    else if (message.answer.view === asked?.view) asked.resolve(message.answer);
    else asked?.reject(new Error("The answer was to another question. Close this panel and open it again."));
  });

  return {
    ask: <Query extends PanelQuery>(query: Query) =>
      new Promise<AnswerTo<Query>>((resolve, reject) => {
        pending.set(++lastId, { view: query.view, resolve: (answer) => resolve(answer as AnswerTo<Query>), reject });
        channel.post({ type: "query", id: lastId, query });
      }),
    tell: (message) => channel.post(message),
    recall: (name) => kept[name],
    keep(name, value) {
      kept[name] = value;
      channel.save({ ...kept, format: STATE_FORMAT });
    },
    onNotice(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}
