import type { CauseItem, GraphFilter } from "@culprit/engine/model";
import type { JSX } from "preact";

interface Props {
  causes: CauseItem[];
  hasStale: boolean;
  filter: GraphFilter | undefined;
  pick: (filter: GraphFilter | undefined) => void;
}

export function GraphBar({ causes, hasStale, filter, pick }: Props): JSX.Element {
  const value = filter?.kind === "cause" ? filter.id : (filter?.kind ?? "all");
  const isGone = filter?.kind === "cause" && !causes.some(({ mark }) => mark.id === value);
  const choose = (id: string) =>
    pick(id === "all" ? undefined : id === "rebuilt" ? { kind: id } : { kind: "cause", id });
  return (
    <div class="graph-bar">
      <select aria-label="Filter" value={value} onChange={({ currentTarget }) => choose(currentTarget.value)}>
        <option value="all">Everything</option>
        <option value="rebuilt">Rebuilt only</option>
        {causes.map(({ mark, title }) => (
          <option key={mark.id} value={mark.id}>
            Only {title}
          </option>
        ))}
        {isGone && <option value={value}>Another build's cause</option>}
      </select>
      <ul class="legend" aria-label="Legend">
        <li data-state="rebuilt">rebuilt</li>
        <li data-state="needless">same result</li>
        <li data-state="cached">cached</li>
        {hasStale && <li data-state="stale">may be stale</li>}
      </ul>
    </div>
  );
}
