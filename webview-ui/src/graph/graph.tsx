import { layOut, neighbour, type Direction, type GraphView, type Layout } from "@culprit/engine/model";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { GraphActions } from "../actions.ts";
import type { Host } from "../host.ts";
import { IconButton } from "../parts.tsx";
import { useSize } from "../use-size.ts";
import { Edges } from "./edges.tsx";
import { Node } from "./node.tsx";
import { MARGIN, useViewport } from "./use-viewport.ts";

const ARROWS: Record<string, Direction> = { ArrowLeft: "left", ArrowRight: "right", ArrowUp: "up", ArrowDown: "down" };
const PANS: Record<string, [x: number, y: number]> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
};
const ZOOM_STEP = 1.25;

interface Props {
  host: Host;
  graph: GraphView;
  /** The user has opened or closed a group. */
  isRefolded: boolean;
  actions: GraphActions;
}

export function Graph({ host, graph, isRefolded, actions }: Props): JSX.Element {
  const [canvas, setCanvas] = useState<HTMLElement | null>(null);
  const size = useSize(useMemo(() => ({ current: canvas }), [canvas]));
  // By the window's height, not the pane's: that changes with the causes and details above and below it.
  const height = window.innerHeight * (size.width < window.innerWidth - MARGIN ? 0.75 : 0.56);
  const layout = useMemo(
    () => layOut(graph.nodes, size.width - 2 * MARGIN, height, graph.hasOutputLane),
    [graph, size.width, height],
  );
  const viewport = useViewport(canvas, size, layout, host);
  const [current, setCurrent] = useState<{ id: string; parent?: string }>();
  const hasKeyboard = useRef(false);

  const focus = (id: string | undefined) => {
    const faces = [...(canvas?.querySelectorAll<HTMLElement>(".face") ?? [])];
    faces.find(({ dataset }) => dataset.id === id)?.focus({ preventScroll: true });
  };
  const show = (id: string | undefined) => {
    const box = id === undefined ? undefined : layout.boxes.get(id);
    if (box) viewport.bringIntoView(box);
  };
  // When a group opens or closes, the keyboard's place goes to what took its node's.
  const tabStop =
    graph.nodes.find(({ id }) => id === current?.id) ??
    graph.nodes.find(({ id, parent }) => current && (id === current.parent || parent?.id === current.id)) ??
    graph.nodes[0];
  useLayoutEffect(() => {
    if (hasKeyboard.current && document.activeElement === document.body) focus(tabStop?.id);
    hasKeyboard.current = false;
  }, [graph]);

  const selected = graph.nodes.find((node) => node.selected);
  const lit = graph.nodes.filter((node) => node.lit && node.lane === "modules");
  useLayoutEffect(() => {
    if (size.width === 0) return;
    // Only a new selection may take the view from where the user has put it.
    if (viewport.isMoved() && host.recall("inView") === selected?.id) return;
    host.keep("inView", selected?.id);
    if (lit.length === 1) show(lit[0]?.id);
    show(selected?.id);
  }, [selected?.id, size.height, size.width]);

  const onKeyDown = (event: KeyboardEvent) => {
    hasKeyboard.current = true;
    if (event.shiftKey && event.key in PANS) {
      event.preventDefault();
      return viewport.panBy(...(PANS[event.key] ?? [0, 0]));
    }
    const direction = ARROWS[event.key];
    if (!direction || !tabStop) return;
    event.preventDefault();
    focus(neighbour(layout, tabStop.id, direction));
  };
  const names = new Map(graph.nodes.map(({ id, name }) => [id, name]));
  const { x, y, k } = viewport.transform;
  return (
    <>
      <div
        class="canvas"
        ref={setCanvas}
        role="group"
        aria-label="Dependency graph. Arrow keys move, with Shift they pan, Enter selects, plus expands and minus collapses."
        onKeyDown={onKeyDown}
        onClick={({ target }) => target === canvas && actions.select(undefined)}
      >
        {size.width > 0 && (
          <div class="sheet" style={{ transform: `translate(${x}px, ${y}px) scale(${k})` }}>
            <Lanes graph={graph} layout={layout} />
            <Edges edges={graph.edges} layout={layout} />
            {graph.nodes.map((node) => {
              const box = layout.boxes.get(node.id);
              const onFocus = () => {
                setCurrent({ id: node.id, parent: node.parent?.id });
                if (document.activeElement?.matches(":focus-visible")) show(node.id);
              };
              return (
                box && (
                  <Node
                    key={node.id}
                    {...{ node, box, onFocus, actions }}
                    unit={graph.unit}
                    width={layout.nodeWidth}
                    causes={node.shares.map(({ id }) => names.get(id) ?? "")}
                    isTabStop={node === tabStop}
                  />
                )
              );
            })}
          </div>
        )}
      </div>
      <div class="graph-tools">
        {isRefolded && <IconButton icon="reset" label="Fold as at first" onClick={actions.resetFolding} />}
        <IconButton icon="minus" label="Zoom out" onClick={() => viewport.zoomBy(1 / ZOOM_STEP)} />
        <IconButton icon="plus" label="Zoom in" onClick={() => viewport.zoomBy(ZOOM_STEP)} />
        <IconButton icon="fit" label="Fit to view" onClick={viewport.fit} />
      </div>
    </>
  );
}

function Lanes({ graph: { unit, hasOutputLane }, layout }: { graph: GraphView; layout: Layout }): JSX.Element {
  const { columns, nodeWidth, gap } = layout;
  const middle = columns - (hasOutputLane ? 2 : 1);
  const order = unit === "task" ? "those that need it" : "its importers";
  const span = (column: number, count: number) => ({
    left: `${column * (nodeWidth + gap)}px`,
    width: `${count * (nodeWidth + gap) - gap}px`,
  });
  return (
    <div class="lanes" aria-hidden="true">
      <span style={span(0, 1)}>Causes</span>
      <span style={span(1, middle)}>
        {unit}s{middle > 1 && <small>, each before {order}</small>}
      </span>
      {hasOutputLane && <span style={span(columns - 1, 1)}>Outputs</span>}
    </div>
  );
}
