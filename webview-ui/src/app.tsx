import type { PanelSelection } from "@culprit/engine/model";
import type { JSX } from "preact";
import { useErrorBoundary, useLayoutEffect, useState } from "preact/hooks";
import type { Actions } from "./actions.ts";
import { Comparison } from "./builds/comparison.tsx";
import { Strip } from "./builds/strip.tsx";
import { useBuildChoice } from "./builds/use-build-choice.ts";
import { Causes } from "./causes.tsx";
import { DetailsPane } from "./details-pane.tsx";
import { Header } from "./header.tsx";
import type { Host } from "./host.ts";
import { Search } from "./search.tsx";
import { Errors, NoBuilds, Trouble } from "./states.tsx";
import { TAB_PANEL_ID, tabId, TabList } from "./tab-list.tsx";
import { TABS } from "./tabs.ts";
import { useAnswer } from "./use-answer.ts";
import { useKept } from "./use-kept.ts";

export function App({ host }: { host: Host }): JSX.Element {
  const [revision, setRevision] = useState(0);
  const builds = useBuildChoice(host, revision);
  const { pinned, against } = builds;
  const [selection, setSelection] = useKept<PanelSelection | undefined>(host, "selection", undefined);
  const [shownTab, showTab] = useKept(host, "tab", TABS[0].id);
  const [crash, recover] = useErrorBoundary() as [unknown, () => void];

  const refresh = () => setRevision((last) => last + 1);
  useLayoutEffect(
    () =>
      host.onNotice((notice) => {
        refresh();
        if (notice.type !== "reveal") return;
        builds.show(notice.build);
        setSelection(notice.target);
      }),
    [host],
  );

  const summary = useAnswer(host, { view: "overview", ...(pinned !== undefined && { build: pinned }) }, revision);
  const overview = summary.answer?.overview;
  const build = overview?.build;
  const about = useAnswer(
    host,
    build === undefined || !selection ? undefined : { view: "details", build, selection },
    revision,
  );

  const actions: Actions = {
    select: setSelection,
    open: (target, position) => host.tell({ type: "open", target, ...(position && { position }) }),
    showTab,
    showBuild: builds.show,
    showChange: (target) => build !== undefined && host.tell({ type: "showChange", target, build }),
    refresh,
    build: () => host.tell({ type: "build" }),
  };

  if (crash !== undefined || summary.error !== undefined) {
    const retry = () => {
      recover();
      builds.show(undefined);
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

  const tab = TABS.find(({ id }) => id === shownTab) ?? TABS[0];
  const details = about.answer?.details ?? undefined;
  return (
    <div
      class="panel"
      data-build={overview.build}
      data-state={overview.state}
      data-has-details={details !== undefined}
      aria-busy={summary.waiting || builds.waiting || about.waiting}
      onKeyDown={({ key }) => key === "Escape" && setSelection(undefined)}
    >
      <Header overview={overview} actions={actions}>
        <Strip choice={builds} shown={pinned ?? overview.build} />
      </Header>
      <Causes
        overview={overview}
        selected={details?.kind.startsWith("cause") ? details.mark : undefined}
        actions={actions}
      />
      <main class="view">
        <Errors errors={overview.errors} actions={actions} />
        {against === undefined && !builds.other?.isCompared ? (
          <>
            <div class="tab-bar">
              <TabList current={tab} show={showTab} />
              <Search build={overview.build} {...{ host, revision, overview, actions }} />
            </div>
            <div class="tab-panel" id={TAB_PANEL_ID} role="tabpanel" aria-labelledby={tabId(tab)}>
              <tab.component build={overview.build} {...{ host, revision, overview, selection, actions }} />
            </div>
          </>
        ) : (
          <Comparison
            build={pinned ?? overview.build}
            close={() => (against === undefined ? builds.compareWithOther(false) : builds.show(pinned))}
            {...{ host, revision, against, actions }}
          />
        )}
      </main>
      <DetailsPane details={details} overview={overview} actions={actions} />
    </div>
  );
}
