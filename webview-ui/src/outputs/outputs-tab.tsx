import { type DownloadRow, formatNumber } from "@culprit/engine/model";
import type { JSX } from "preact";
import type { Actions } from "../actions.ts";
import { Badge, More } from "../parts.tsx";
import { Trouble } from "../states.tsx";
import type { TabProps } from "../tabs.ts";
import { useAnswer } from "../use-answer.ts";

export function OutputsTab({ host, build, revision, actions }: TabProps): JSX.Element {
  const asked = useAnswer(host, { view: "outputs", build }, revision);
  const view = asked.answer?.outputs;
  return (
    <section class="downloads" aria-label="Downloads" aria-busy={asked.waiting} tabIndex={0}>
      {asked.error !== undefined && <Trouble message={asked.error} retry={actions.refresh} />}
      {view && (
        <>
          <div aria-live="polite">
            <p class="downloads-total">{view.headline}</p>
            <p class="quiet">{view.note}</p>
          </div>
          {view.advice.map(({ problem, fix }) => (
            <p class="downloads-advice" key={problem}>
              <strong>{problem}</strong> {fix}
            </p>
          ))}
          <ol>
            {view.rows.items.map((row) => (
              <Row key={row.file} row={row} actions={actions} />
            ))}
          </ol>
          <More count={view.rows.more} />
        </>
      )}
    </section>
  );
}

function Row({ row, actions }: { row: DownloadRow; actions: Actions }): JSX.Element {
  const { name, file, was, weight, share, reason, isDragged, chain, causes } = row;
  return (
    <li class="download" data-download={name} data-dragged={isDragged} data-colour={causes.items[0]?.mark?.colour}>
      <p class="download-head">
        <span>
          <strong>{name}</strong>{" "}
          <span class="quiet">
            {file}
            {was !== undefined && `, was ${was.split("/").at(-1)}`}
          </span>
        </span>{" "}
        <span>{weight}</span>
      </p>
      <span class="download-bar" aria-hidden="true">
        <span style={{ width: `${share * 100}%` }} />
      </span>
      <p class="download-reason">{reason}</p>
      {chain.length + causes.items.length > 0 && (
        <p class="download-chain">
          {[name, ...chain].join(" ← ")}
          {causes.items.map(({ title, selects, mark }, index) => (
            <>
              {index === 0 ? " ← " : ", "}
              {mark && <Badge mark={mark} />}
              {selects ? (
                <button type="button" onClick={() => actions.select(selects)}>
                  {title}
                </button>
              ) : (
                title
              )}
            </>
          ))}
          {causes.more > 0 && ` and ${formatNumber(causes.more)} more`}
        </p>
      )}
    </li>
  );
}
