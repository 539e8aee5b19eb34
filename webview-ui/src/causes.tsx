import type { CauseItem, CauseMark, Overview, StaleItem } from "@culprit/engine/model";
import type { JSX } from "preact";
import type { Actions } from "./actions.ts";
import { Badge, Bar, BeforeAndAfter, More } from "./parts.tsx";

interface Props {
  overview: Overview;
  selected: CauseMark | undefined;
  actions: Actions;
}

export function Causes({
  overview: { causes, stale, ignored, touched, sharing, state },
  selected,
  actions,
}: Props): JSX.Element {
  return (
    <nav class="causes" aria-label="Causes">
      {stale.items.length > 0 && (
        <>
          <h2>May be stale</h2>
          <ul class="cause-list">
            {stale.items.map((risk) => (
              <li key={risk.title}>
                <Risk risk={risk} actions={actions} />
              </li>
            ))}
          </ul>
          <More count={stale.more} />
        </>
      )}
      <h2>Causes, costliest first</h2>
      {causes.length === 0 && (
        <p class="quiet">
          {state === "nothing" && stale.items.length === 0
            ? "None. Nothing that the build reads has changed."
            : "None were recorded."}
        </p>
      )}
      <ol class="cause-list">
        {causes.map((cause) => (
          <li key={cause.mark.id}>
            <Cause cause={cause} isSelected={selected?.id === cause.mark.id} actions={actions} />
          </li>
        ))}
      </ol>
      {sharing && <p class="quiet hint">{sharing}</p>}
      {state === "first" && (
        <p class="quiet hint">
          This is the first build. Change a file, a key or an option, and build again to see why.
        </p>
      )}
      {(ignored.items.length > 0 || touched) && <h2>Changed, and cost nothing</h2>}
      <ul class="ignored-list">
        {ignored.items.map(({ title, change, why, target }) => (
          <li key={title}>
            <button type="button" class="ignored" data-ignored={title} onClick={() => actions.select(target)}>
              <span>{title}</span>{" "}
              <span class="quiet">
                {change} · {why}
              </span>
            </button>
          </li>
        ))}
      </ul>
      <More count={ignored.more} />
      {touched && <p class="quiet more">{touched}</p>}
    </nav>
  );
}

function Risk({ risk, actions }: { risk: StaleItem; actions: Actions }): JSX.Element {
  return (
    <button type="button" class="cause" data-stale={risk.title} onClick={() => actions.select(risk.target)}>
      <span class="badge" aria-hidden="true">
        !
      </span>
      <strong class="title">{risk.title}</strong> <span class="change">{risk.change}</span>{" "}
      <span class="verdict">{risk.why}</span>
      <Advice fix={risk.fix} inferred={risk.inferred} />
    </button>
  );
}

function Advice({ fix, inferred }: Pick<CauseItem, "fix" | "inferred">): JSX.Element {
  return (
    <>
      {inferred !== undefined && <span class="verdict"> {inferred}</span>}
      {fix !== undefined && (
        <span class="fix">
          {" "}
          <strong>Fix:</strong> {fix}
        </span>
      )}
    </>
  );
}

function Cause({
  cause,
  isSelected,
  actions,
}: {
  cause: CauseItem;
  isSelected: boolean;
  actions: Actions;
}): JSX.Element {
  const { mark, title, values, opens } = cause;
  const pick = () => {
    actions.select({ kind: "node", id: mark.id });
    if (opens) actions.open(opens);
  };
  return (
    <button
      type="button"
      class="cause"
      data-cause-item={title}
      data-colour={mark.colour}
      data-needless={cause.needless}
      aria-pressed={isSelected}
      onClick={pick}
    >
      <Badge mark={mark} />
      <strong class="title">{title}</strong>{" "}
      {values ? (
        <code class="change">
          <BeforeAndAfter {...values} />
        </code>
      ) : (
        <span class="change">{cause.change}</span>
      )}{" "}
      <span class="cost">{cause.cost}</span> {cause.verdict && <span class="verdict">{cause.verdict}</span>}
      <Advice fix={cause.fix} inferred={cause.inferred} />
      <Bar share={cause.share} />
    </button>
  );
}
