import { route, type GraphEdge, type Layout, type Point } from "@culprit/engine/model";
import { curveBumpX, line } from "d3-shape";
import type { JSX } from "preact";
import { MARGIN } from "./use-viewport.ts";

const curve = line().curve(curveBumpX);

/** Joins two nodes of one column, beside them. */
function bracket([x, from]: Point, [, to]: Point, room: number): string {
  const bulge = Math.min(room * 0.8, 10 + Math.abs(to - from) / 12);
  return `M${x},${from}C${x + bulge},${from} ${x + bulge},${to} ${x},${to}`;
}

export function Edges({ edges, layout }: { edges: GraphEdge[]; layout: Layout }): JSX.Element {
  const onTop = (edge: GraphEdge) => Number(edge.colour !== undefined) + 2 * Number(edge.lit === true);
  return (
    <svg class="edges" width={layout.width} height={layout.height} aria-hidden="true">
      {edges
        .toSorted((a, b) => onTop(a) - onTop(b))
        .map((edge) => {
          const [from, to] = [layout.boxes.get(edge.from), layout.boxes.get(edge.to)];
          if (!from || !to) return null;
          const points = route(layout, from, to, edge);
          const [start, end] = points;
          const room = from.column === layout.columns - 1 ? MARGIN : layout.gap;
          const path = from.column === to.column && start && end ? bracket(start, end, room) : curve(points);
          const width = edge.kind === "cause" ? Math.min(3, 1.25 + Math.log10(edge.weight) * 0.5) : undefined;
          return (
            <path
              key={[edge.from, edge.to, edge.colour].join("\n")}
              d={path ?? ""}
              data-edge={edge.kind}
              data-colour={edge.colour}
              data-needless={edge.needless}
              data-lit={edge.lit}
              style={{ strokeWidth: width && `${width}px` }}
            />
          );
        })}
    </svg>
  );
}
