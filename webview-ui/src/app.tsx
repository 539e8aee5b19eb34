import { withCollapsed, withExpanded, type Folding, type PanelSelection } from "@culprit/engine/model";
import type { JSX } from "preact";
import { useErrorBoundary, useLayoutEffect, useState } from "preact/hooks";
import type { Actions } from "./actions.ts";
import { Causes } from "./causes.tsx";
import { DetailsPane } from "./details-pane.tsx";
import { Graph } from "./graph/graph.tsx";
import { Header } from "./header.tsx";
import type { Host } from "./host.ts";
import { Errors, NoBuilds, Trouble } from "./states.tsx";
import { useAnswer } from "./use-answer.ts";

const AS_AT_FIRST: Folding = { expanded: [], collapsed: [] };

export function App({ host }: { host: Host }): JSX.Element {
  const [revision, setRevision] = useState(0);
  /** Undefined follows the newest build. */
  const [pinned, setPinned] = useState<number>();
  const [selection, setSelection] = useState<PanelSelection>();
  const [folding, setFolding] = useState(AS_AT_FIRST);
  const [crash, recover] = useErrorBoundary() as [unknown, () => void];

  const refresh = () => {
    setPinned(undefined);
    setRevision((last) => last + 1);
  };
  useLayoutEffect(
    () =>
      host.onNotice((notice) => {
        refresh();
        if (notice.type !== "reveal") return;
        setPinned(notice.build);
        setSelection(notice.target);
      }),
    [host],
  );

  const summary = useAnswer(host, { view: "overview", ...(pinned !== undefined && { build: pinned }) }, revision);
  const overview = summary.answer?.overview;
  const build = overview?.build;
  const drawing = useAnswer(
    host,
    build === undefined ? undefined : { view: "graph", build, folding, ...(selection && { selection }) },
    revision,
  );
  const about = useAnswer(
    host,
    build === undefined || !selection ? undefined : { view: "details", build, selection },
    revision,
  );

  const actions: Actions = {
    select: setSelection,
    open: (target, position) => host.tell({ type: "open", target, ...(position && { position }) }),
    expand: (id) => {
      setFolding((last) => withExpanded(last, id));
      setSelection((last) => (last?.kind === "node" && last.id === id ? undefined : last));
    },
    collapse: (id) => setFolding((last) => withCollapsed(last, id)),
    resetFolding: () => setFolding(AS_AT_FIRST),
    build: () => host.tell({ type: "build" }),
  };

  if (crash !== undefined || summary.error !== undefined) {
    const retry = () => {
      recover();
      refresh();
    };
    const message = summary.error ?? (crash instanceof Error ? crash.message : "The panel could not be drawn.");
    return (
      <main class="whole">
        <Trouble message={message} retry={retry} />
      </main>
    );
  }
  if (overview === undefined) return <main class="whole" aria-busy="true" />;
  if (overview === null) return <NoBuilds build={actions.build} />;

  const graph = drawing.answer?.graph;
  const details = about.answer?.details ?? undefined;
  return (
    <div
      class="panel"
      data-build={overview.build}
      data-state={overview.state}
      data-has-details={details !== undefined}
      aria-busy={summary.waiting || drawing.waiting || about.waiting}
      onKeyDown={({ key }) => key === "Escape" && setSelection(undefined)}
    >
      <Header overview={overview} actions={actions} />
      <Causes overview={overview} selected={graph?.nodes.filter(({ selected }) => selected) ?? []} actions={actions} />
      <main class="view">
        <Errors errors={overview.errors} actions={actions} />
        {drawing.error !== undefined && <Trouble message={drawing.error} retry={refresh} />}
        {graph && graph.nodes.length > 0 && (
          <Graph graph={graph} isRefolded={folding !== AS_AT_FIRST} actions={actions} />
        )}
      </main>
      <DetailsPane details={details} overview={overview} actions={actions} />
    </div>
  );
}
