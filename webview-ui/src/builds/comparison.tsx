import { comparisonTitle, type ComparisonView } from "@culprit/engine/model";
import type { JSX } from "preact";
import { IconButton, More, Said } from "../parts.tsx";
import { Trouble } from "../states.tsx";
import type { TabProps } from "../tabs.ts";
import { useAnswer } from "../use-answer.ts";

interface Props extends Omit<TabProps, "overview" | "selection"> {
  /** Undefined for the build from elsewhere. */
  against: number | undefined;
  close: () => void;
}

export function Comparison({ host, build, against, revision, actions, close }: Props): JSX.Element {
  const { answer, error, waiting } = useAnswer(host, { view: "comparison", build, against }, revision);
  const view = answer?.comparison;
  // The button goes with the comparison, and the keyboard's place would go with it.
  const leave = () => {
    document.querySelector<HTMLElement>(".strip")?.focus();
    close();
  };
  return (
    <section class="comparison" aria-label="Comparison" aria-busy={waiting} tabIndex={0}>
      <div class="subject">
        <h2 aria-live="polite">{view ? comparisonTitle(view) : "Comparison"}</h2>
        <IconButton icon="close" label="Stop comparing" onClick={leave} />
      </div>
      {error !== undefined && <Trouble message={error} retry={actions.refresh} />}
      {view?.caveats.map((caveat) => (
        <p class="caveat">{caveat}</p>
      ))}
      {view && <Facts view={view} />}
      {view?.sections.map(({ heading, rows }) => (
        <div key={heading} data-differences={heading}>
          <h3>{heading}</h3>
          <ul>
            {rows.items.map(({ name, difference, selects }) => (
              <li>
                {selects ? (
                  <button type="button" class="link" onClick={() => actions.select(selects)}>
                    {name}
                  </button>
                ) : (
                  <span>{name}</span>
                )}{" "}
                <Said sentence={difference} />
              </li>
            ))}
          </ul>
          <More count={rows.more} />
        </div>
      ))}
    </section>
  );
}

function Facts({ view: { facts } }: { view: ComparisonView }): JSX.Element {
  return (
    <dl class="facts">
      {facts.map(({ name, values }) => (
        <div key={name}>
          <dt class="quiet">{name}</dt>
          <dd>
            {values.length > 1 && (
              <>
                <span>{values[0]}</span> →{" "}
              </>
            )}
            <strong>{values.at(-1)}</strong>
          </dd>
        </div>
      ))}
    </dl>
  );
}
