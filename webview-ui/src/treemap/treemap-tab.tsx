import type { Measure, TreemapCell, TreemapView } from "@culprit/engine/model";
import type { JSX } from "preact";
import type { Actions } from "../actions.ts";
import { Badge } from "../parts.tsx";
import { Trouble } from "../states.tsx";
import type { TabProps } from "../tabs.ts";
import { useAnswer } from "../use-answer.ts";
import { useKept } from "../use-kept.ts";
import { Cells } from "./cells.tsx";

const MEASURES: [Measure, string][] = [
  ["size", "Size"],
  ["time", "Time"],
];

export function TreemapTab({ host, build, revision, overview, selection, actions }: TabProps): JSX.Element {
  const [by, setBy] = useKept<Measure>(host, "treemapBy", "size");
  const [root, setRoot] = useKept(host, "treemapRoot", "root");
  const asked = useAnswer(host, { view: "treemap", build, by, root, ...(selection && { selection }) }, revision);
  const view = asked.answer?.treemap;
  return (
    <div class="treemap" aria-busy={asked.waiting}>
      {asked.error !== undefined && <Trouble message={asked.error} retry={actions.refresh} />}
      {view && (
        <>
          <div class="treemap-head">
            <nav aria-label="Folders">
              <ol>
                {view.crumbs.map(({ id, label }) => (
                  <li key={id}>
                    <button type="button" aria-current={id === view.root.id && "location"} onClick={() => setRoot(id)}>
                      {label}
                    </button>
                  </li>
                ))}
              </ol>
              <p class="quiet more" aria-live="polite">
                {view.summary}
              </p>
            </nav>
            <div class="treemap-measures" role="group" aria-label="Area shows">
              {MEASURES.map(([measure, label]) => (
                <button
                  type="button"
                  aria-pressed={measure === view.by}
                  disabled={!view.measures.includes(measure)}
                  title={view.measures.includes(measure) ? undefined : `This build has no ${measure} recorded`}
                  onClick={() => setBy(measure)}
                >
                  {label}
                </button>
              ))}
            </div>
          </div>
          <Cells view={view} unit={overview.unit} enter={setRoot} actions={actions} />
          <Legend view={view} actions={actions} />
        </>
      )}
    </div>
  );
}

const hasNeedless = ({ state, children }: TreemapCell): boolean => state === "needless" || children.some(hasNeedless);

function Legend({ view: { legend, kept, root }, actions }: { view: TreemapView; actions: Actions }): JSX.Element {
  return (
    <ul class="treemap-legend" aria-label="Legend">
      {legend.map(({ mark, title, amount }) => (
        <li key={mark.id}>
          <button type="button" title={title} onClick={() => actions.select({ kind: "node", id: mark.id })}>
            <Badge mark={mark} />
            <span class="treemap-cause">{title}</span> {amount}
          </button>
        </li>
      ))}
      {hasNeedless(root) && <li data-sample="needless">same result</li>}
      <li data-sample="cached">{kept}</li>
      {root.stale !== undefined && <li data-sample="stale">may be stale</li>}
    </ul>
  );
}
