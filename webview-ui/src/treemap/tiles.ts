import type { TreemapCell } from "@culprit/engine/model";
import { hierarchy, treemap, treemapSquarify } from "d3-hierarchy";

/** A cell's place, in pixels. An open group's parts follow it, below its heading. */
export interface Tile {
  cell: TreemapCell;
  x: number;
  y: number;
  width: number;
  height: number;
  isOpen: boolean;
}

export const HEADING = 22;
const GAP = 2;
/** A group is drawn open only where its parts get this many square pixels each, on average. */
const LEAST_AREA = 1800;

/** One level at a time, since whether a group can be open depends on the room that it got. */
export function tilesOf(cells: TreemapCell[], x: number, y: number, width: number, height: number): Tile[] {
  const root = hierarchy<TreemapCell | undefined>(undefined, (cell) => (cell ? [] : cells)).sum(
    (cell) => cell?.value ?? 0,
  );
  const layout = treemap<TreemapCell | undefined>().tile(treemapSquarify.ratio(1.4));
  // Laid out narrow and then stretched, so that cells come out wider than tall, as names are.
  const stretch = 1.6;
  return (layout.size([(width + GAP) / stretch, height + GAP])(root).children ?? []).flatMap(
    ({ data: cell, x0, y0, x1, y1 }) => {
      if (!cell) return [];
      const [left, top] = [Math.round(x0 * stretch), Math.round(y0)];
      const tile = {
        cell,
        x: x + left,
        y: y + top,
        width: Math.max(1, Math.round(x1 * stretch) - left - GAP),
        height: Math.max(1, Math.round(y1) - top - GAP),
      };
      const inner = { width: tile.width - 6, height: tile.height - HEADING - 3 };
      const hasRoom =
        inner.width > 70 && inner.height > 30 && inner.width * inner.height > cell.children.length * LEAST_AREA;
      const isOpen = hasRoom && cell.children.length > 0;
      const parts = isOpen ? tilesOf(cell.children, tile.x + 3, tile.y + HEADING, inner.width, inner.height) : [];
      return [{ ...tile, isOpen }, ...parts];
    },
  );
}

const DIRECTIONS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The tile that a key leads to. An open group counts as its heading. Undefined for any other key. */
export function tileAfter(key: string, from: Tile, tiles: Tile[]): Tile | undefined {
  const step = {
    Home: 0,
    End: -1,
    PageDown: (tiles.indexOf(from) + 1) % tiles.length,
    PageUp: tiles.indexOf(from) - 1,
  }[key];
  if (step !== undefined) return tiles.at(step);
  const direction = DIRECTIONS[key];
  if (!direction) return undefined;
  const spans = ({ x, y, width, height, isOpen }: Tile) => {
    const across = { start: x, end: x + width };
    const down = { start: y, end: y + (isOpen ? HEADING : height) };
    return direction[0] === 0 ? { along: down, aside: across } : { along: across, aside: down };
  };
  const own = spans(from);
  const scored = tiles.map((tile) => {
    const { along, aside } = spans(tile);
    const ahead = direction[0] + direction[1] > 0 ? along.start - own.along.end : own.along.start - along.end;
    const apart = Math.max(0, aside.start - own.aside.end + 1, own.aside.start - aside.end + 1);
    return { tile, ahead, distance: ahead + apart * 20 + Math.abs(aside.start - own.aside.start) / 100 };
  });
  return scored.filter(({ ahead }) => ahead >= 0).sort((a, b) => a.distance - b.distance)[0]?.tile ?? from;
}
