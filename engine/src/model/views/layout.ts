import type { GraphEdge, GraphNode } from "./graph-view.ts";

export interface Box {
  x: number;
  y: number;
  column: number;
  row: number;
}

export interface Layout {
  boxes: Map<string, Box>;
  columns: number;
  nodeWidth: number;
  gap: number;
  rowHeight: number;
  width: number;
  height: number;
}

export type Point = [x: number, y: number];

type Placeable = Pick<GraphNode, "id" | "lane" | "layer" | "lifted">;

export const NODE_HEIGHT = 42;
const LOWEST_ROW = 54;
const HIGHEST_ROW = 84;
/** Room for the lanes' titles. */
const TOP = 44;
const NARROWEST_COLUMN = 150;
const ROOMY_COLUMN = 190;
const WIDEST_COLUMN = 250;
/** With more rows than this, the graph grows wider than its pane rather than taller still. */
const MOST_ROWS = 14;

/** Where each colour runs in the space between two rows, from -1 to 1, so that none hides another. */
const TRACKS = [0, -0.5, 0.5, -0.25, 0.25];
const PLAIN_TRACK = 0.7;

/**
 * Places nodes on a grid: a column of causes, as many of modules as `width` has room for, and one of outputs.
 * Only the dependency graph decides where a module goes, so it stays there whatever is rebuilt or selected.
 */
export function layOut(nodes: readonly Placeable[], width: number, height = 0, hasOutputLane = true): Layout {
  const modules = nodes.filter(({ lane, lifted }) => lane === "modules" && !lifted);
  const middle = intoColumns(modules, columnsFor(modules.length, width, hasOutputLane ? 2 : 1));
  const columns = [
    nodes.filter(({ lane }) => lane === "causes"),
    ...middle,
    ...(hasOutputLane ? [nodes.filter(({ lane }) => lane === "outputs")] : []),
  ];
  const pitch = Math.min(WIDEST_COLUMN, Math.max(NARROWEST_COLUMN, width / (columns.length - 0.2)));
  const gap = Math.round(pitch * (pitch < ROOMY_COLUMN ? 0.18 : 0.27));
  const nodeWidth = Math.floor(pitch - gap);
  const tallest = Math.max(...middle.map(({ length }) => length));
  const rowHeight = Math.floor(Math.min(HIGHEST_ROW, Math.max(LOWEST_ROW, height / Math.max(1, tallest))));

  const boxes = new Map<string, Box>();
  const nextRows = columns.map(({ length }) => Math.max(0, Math.floor((tallest - length) / 2)));
  const place = (id: string, column: number) => {
    const row = nextRows[column] ?? 0;
    nextRows[column] = row + 1;
    boxes.set(id, { column, row, x: column * (nodeWidth + gap), y: TOP + row * rowHeight });
  };
  columns.forEach((members, column) => members.forEach(({ id }) => place(id, column)));
  // Last in their group's column, where they push nothing aside.
  for (const { id, lifted } of nodes) if (lifted) place(id, boxes.get(lifted)?.column ?? 1);

  return {
    boxes,
    columns: columns.length,
    nodeWidth,
    gap,
    rowHeight,
    width: columns.length * (nodeWidth + gap) - gap,
    height: TOP + Math.max(1, ...nextRows) * rowHeight,
  };
}

function columnsFor(count: number, width: number, otherLanes: number): number {
  const fitting = (pitch: number) => Math.floor(width / pitch) - otherLanes;
  // Three columns can still be read beside an editor, and there they save more height than they cost.
  const againstHeight = Math.max(Math.min(3, Math.ceil(count / 8)), Math.ceil(count / MOST_ROWS));
  return Math.max(1, Math.min(2, fitting(NARROWEST_COLUMN)), fitting(ROOMY_COLUMN), againstHeight);
}

/** Cuts the nodes, in the order of their layers, into columns of about one height, between layers where it can. */
function intoColumns(nodes: readonly Placeable[], room: number): Placeable[][] {
  const sorted = nodes.toSorted((a, b) => a.layer - b.layer);
  const starts = sorted.flatMap((node, index) => (index > 0 && node.layer !== sorted[index - 1]?.layer ? [index] : []));
  const cutAt = (cuts: number[]) => [0, ...cuts].map((start, index) => sorted.slice(start, cuts[index]));
  const byLayer = cutAt(starts);
  if (byLayer.length <= room && byLayer.every(({ length }) => length <= MOST_ROWS - 4)) return byLayer;

  const count = Math.min(room, sorted.length);
  const cuts = Array.from({ length: count - 1 }, (_, index) => {
    const even = Math.round(((index + 1) * sorted.length) / count);
    return [even, even + 1, even - 1].find((cut) => starts.includes(cut)) ?? even;
  });
  return cutAt(cuts).filter(({ length }) => length > 0);
}

/** The points that an edge passes. It crosses other columns between their rows, and so never runs under a node. */
export function route(layout: Layout, from: Box, to: Box, edge: Pick<GraphEdge, "kind" | "colour">): Point[] {
  if (to.column < from.column) return route(layout, to, from, edge).reverse();
  const { nodeWidth, gap } = layout;
  const start: Point = [from.x + nodeWidth, from.y + NODE_HEIGHT / 2];
  if (to.column === from.column) return [start, [start[0], to.y + NODE_HEIGHT / 2]];
  const end: Point = [to.x, to.y + NODE_HEIGHT / 2];
  if (to.column === from.column + 1) return [start, end];
  const [near, far] = edge.kind === "output" ? [from, to] : [to, from];
  const margin = (layout.rowHeight - NODE_HEIGHT) / 2;
  const track = (edge.colour === undefined ? PLAIN_TRACK : (TRACKS[edge.colour] ?? 0)) * Math.min(margin, 12);
  const y = track + (far.row > near.row ? near.y + NODE_HEIGHT + margin : near.y - margin);
  return [start, [start[0] + gap, y], [end[0] - gap, y], end];
}

export type Direction = "left" | "right" | "up" | "down";

/** The node that an arrow key leads to. */
export function neighbour(layout: Layout, id: string, direction: Direction): string | undefined {
  const from = layout.boxes.get(id);
  if (!from) return undefined;
  const sign = direction === "left" || direction === "up" ? -1 : 1;
  const isAhead = (box: Box) =>
    direction === "up" || direction === "down"
      ? box.column === from.column && (box.row - from.row) * sign > 0
      : (box.column - from.column) * sign > 0;
  const distance = (box: Box) => Math.abs(box.column - from.column) * layout.height + Math.abs(box.row - from.row);
  return [...layout.boxes].filter(([, box]) => isAhead(box)).sort(([, a], [, b]) => distance(a) - distance(b))[0]?.[0];
}
