import type { TrendRow } from "@culprit/engine/model";
import type { JSX } from "preact";
import type { Actions } from "../actions.ts";
import { More } from "../parts.tsx";
import { Trouble } from "../states.tsx";
import type { TabProps } from "../tabs.ts";
import { useAnswer } from "../use-answer.ts";
import { Chart } from "./chart.tsx";

export function TrendsTab({ host, build, revision, selection, actions }: TabProps): JSX.Element {
  const asked = useAnswer(host, { view: "trends", build, ...(selection && { selection }) }, revision);
  const view = asked.answer?.trends;
  return (
    <div class="trends" aria-busy={asked.waiting}>
      {asked.error !== undefined && <Trouble message={asked.error} retry={actions.refresh} />}
      {view && (
        <>
          <dl class="trends-figures">
            {view.figures.map(({ name, value, note }) => (
              <div key={name} data-figure={name}>
                <dt>{name}</dt>
                <dd>
                  <strong>{value}</strong> <span class="quiet">{note}</span>
                </dd>
              </div>
            ))}
          </dl>
          {view.hint && <p class="quiet">{view.hint}</p>}
          <Chart view={view} shown={build} show={actions.showBuild} />
          <div class="trends-tables">
            {view.tables.map(({ heading, empty, rows }) => (
              <section key={heading} aria-label={heading}>
                <h2>{heading}</h2>
                {rows.items.length === 0 && <p class="quiet more">{empty}</p>}
                <ol>
                  {rows.items.map((row) => (
                    <li key={JSON.stringify(row.target)}>
                      <Row row={row} actions={actions} />
                    </li>
                  ))}
                </ol>
                <More count={rows.more} />
              </section>
            ))}
          </div>
        </>
      )}
    </div>
  );
}

function Row({
  row: { title, note, cost, selected, target },
  actions,
}: {
  row: TrendRow;
  actions: Actions;
}): JSX.Element {
  return (
    <button
      type="button"
      class="trend"
      data-trend={title}
      title={title}
      aria-pressed={selected}
      onClick={() => actions.select(selected ? undefined : target)}
    >
      <span class="trend-title">
        <bdi>{title}</bdi>
      </span>{" "}
      <strong>{cost?.text}</strong> <span class="trend-note quiet">{note}</span>
      {cost && (
        <span class="trend-bar" aria-hidden="true">
          <span data-part="time" style={{ width: `${(cost.share - cost.needlessShare) * 100}%` }} />
          <span data-part="needless" style={{ width: `${cost.needlessShare * 100}%` }} />
        </span>
      )}
    </button>
  );
}
