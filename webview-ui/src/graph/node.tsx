import { type Box, type GraphNode, NODE_HEIGHT, type WorkUnit } from "@culprit/engine/model";
import type { JSX } from "preact";
import type { GraphActions } from "../actions.ts";
import { firstThatFits } from "../fit-text.ts";
import { Badge, IconButton } from "../parts.tsx";
import { labelsFor, statusesFor } from "./node-texts.ts";

interface Props {
  node: GraphNode;
  unit: WorkUnit;
  box: Box;
  width: number;
  /** The whole names of its causes. */
  causes: string[];
  /** The graph is one stop for the Tab key; arrows do the rest. */
  isTabStop: boolean;
  onFocus: () => void;
  actions: GraphActions;
}

const MOST_BADGES = 3;
/** What a node's frame, its button to expand and each badge take of its width. */
const [FRAME, BUTTON, BADGE] = [16, 12, 15];

export function Node({ node, unit, box, width, causes, isTabStop, onFocus, actions }: Props): JSX.Element {
  const { id, opens, parent } = node;
  const pick = () => {
    actions.select(opens?.kind === "module" ? opens : { kind: "node", id });
    if (node.kind === "cause" && opens) actions.open(opens);
  };
  const enter = () => {
    if (node.expandable) actions.expand(id);
    else if (opens?.kind === "module") actions.open(opens);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.ctrlKey || event.metaKey) return;
    if (event.key === "+" && node.expandable) actions.expand(id);
    else if (event.key === "-" && parent) actions.collapse(parent.id);
  };
  const reasons = causes.map((cause) => (cause === node.name ? "its own change" : cause));
  const because = node.lane !== "causes" && reasons.length > 0 ? `, because of ${reasons.join(" and ")}` : "";
  const noun = node.expandable ? "group" : node.kind === "module" ? unit : node.kind;
  const description = `${node.name}: ${node.status}${because}`;
  const badges = node.shares.slice(0, MOST_BADGES);
  const label = firstThatFits(labelsFor(node), "500 12px", width - FRAME - (node.expandable ? BUTTON : 0));
  const status = firstThatFits(statusesFor(node), "11px", width - FRAME - badges.length * BADGE);
  const hint = node.expandable ? "Double-click to expand" : opens?.kind === "module" ? "Double-click to open" : "";
  return (
    <div
      class="node"
      data-node={node.name}
      data-kind={node.kind}
      data-lane={node.lane}
      data-state={node.state}
      data-cause={causes[0]}
      data-colour={node.shares[0]?.colour}
      data-expandable={node.expandable}
      data-stale={node.stale}
      data-lit={node.lit}
      style={{ left: `${box.x}px`, top: `${box.y}px`, width: `${width}px`, height: `${NODE_HEIGHT}px` }}
    >
      <button
        type="button"
        class="face"
        data-id={id}
        title={`${description}\n${hint}`.trim()}
        aria-pressed={node.selected === true}
        aria-keyshortcuts={[node.expandable && "Plus", parent && "-"].filter(Boolean).join(" ") || undefined}
        tabIndex={isTabStop ? 0 : -1}
        onClick={pick}
        onDblClick={enter}
        onKeyDown={onKeyDown}
        onFocus={onFocus}
      >
        <span class="label">
          <bdi>{label}</bdi>
        </span>{" "}
        <span class="status">
          {badges.map((mark) => (
            <Badge key={mark.id} mark={mark} />
          ))}
          <span>{status}</span>
        </span>
        <span class="spoken">{`, ${noun} ${node.name}${because}`}</span>
        <span class="shares">
          {node.shares.map(({ id: cause, colour, share }) => (
            <span key={cause} data-colour={colour} style={{ width: `${share * 100}%` }} />
          ))}
        </span>
      </button>
      <span class="folding">
        {parent && (
          <IconButton
            icon="fold"
            label={`Collapse ${parent.label}`}
            tabIndex={-1}
            onClick={() => actions.collapse(parent.id)}
          />
        )}
        {node.expandable && <IconButton icon="plus" label={`Expand ${node.name}`} tabIndex={-1} onClick={enter} />}
      </span>
    </div>
  );
}
