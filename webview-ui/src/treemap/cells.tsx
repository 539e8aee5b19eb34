import type { TreemapCell, TreemapView, WorkUnit } from "@culprit/engine/model";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Actions } from "../actions.ts";
import { widthOf } from "../fit-text.ts";
import { Badge } from "../parts.tsx";
import { useSize } from "../use-size.ts";
import { HEADING, tileAfter, tilesOf, type Tile } from "./tiles.ts";

interface Props {
  view: TreemapView;
  unit: WorkUnit;
  enter: (id: string) => void;
  actions: Actions;
}

/** What an open group's heading takes of its width, beside its text. */
const HEADING_MARGINS = 24;

export function Cells({ view: { root, crumbs, legend }, unit, enter, actions }: Props): JSX.Element {
  const area = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(area);
  const tiles = useMemo(() => (width > 0 ? tilesOf(root.children, 0, 0, width, height) : []), [root, width, height]);
  const [focused, setFocused] = useState<string>();
  const current = tiles.find(({ cell }) => cell.id === focused) ?? tiles[0];
  const focus = (tile: Tile | undefined) =>
    tile && area.current?.querySelectorAll("button")[tiles.indexOf(tile)]?.focus();

  // The cell that had the focus is gone once it is entered or left.
  const keepsFocus = useRef(false);
  useLayoutEffect(() => {
    if (keepsFocus.current) focus(current);
    keepsFocus.current = false;
  }, [root.id]);
  const go = (id: string) => {
    keepsFocus.current = true;
    enter(id);
  };

  const onKeyDown = (event: KeyboardEvent) => {
    const parent = crumbs.at(-2);
    const next = current && tileAfter(event.key, current, tiles);
    if (next) focus(next);
    else if (event.key === "Backspace" && parent) {
      setFocused(root.id);
      go(parent.id);
    } else return;
    event.preventDefault();
  };
  const describe = ({ name, amount, status, shares, stale }: TreemapCell): string => {
    const causes = shares.flatMap(({ mark }) => legend.find((entry) => entry.mark.id === mark.id)?.title ?? []);
    return `${name}, ${amount}, ${status}${causes.length > 0 ? `: ${causes.join(", ")}` : ""}${stale ? `, ${stale}` : ""}`;
  };
  return (
    <div
      class="treemap-area"
      ref={area}
      role="group"
      aria-label={`Treemap. Arrow keys move, Enter opens a folder or selects a ${unit}, Backspace goes up.`}
      onKeyDown={onKeyDown}
    >
      {tiles.map((tile) => {
        const { cell, isOpen } = tile;
        const { module } = cell;
        return (
          <div
            key={cell.id}
            class="tile"
            data-tile={cell.name}
            data-open={isOpen}
            data-state={cell.state}
            data-stale={cell.stale !== undefined && !isOpen}
            data-dimmed={cell.dimmed}
            data-selected={cell.selected}
            data-colour={isOpen ? undefined : cell.shares[0]?.mark.colour}
            style={{
              left: `${tile.x}px`,
              top: `${tile.y}px`,
              width: `${tile.width}px`,
              height: `${tile.height}px`,
              "--share": cell.shares[0]?.share ?? 1,
            }}
          >
            <button
              type="button"
              tabIndex={tile === current ? 0 : -1}

              aria-pressed={module === undefined ? undefined : cell.selected}
              title={describe(cell)}
              style={isOpen ? { height: `${HEADING - 1}px` } : {}}
              onFocus={() => setFocused(cell.id)}
              onClick={() => (module === undefined ? go(cell.id) : actions.select({ kind: "module", path: module }))}
              onDblClick={() => module !== undefined && actions.open({ kind: "module", path: module })}
            >
              <span class="spoken">{describe(cell)}</span>
              <span class="tile-face" aria-hidden="true">
                <Face tile={tile} isOnlyCause={legend.length === 1} />
              </span>
            </button>
          </div>
        );
      })}
    </div>
  );
}

/** As much as there is room for: the causes' numbers first, then the name, then the amount and the status. */
function Face({ tile, isOnlyCause }: { tile: Tile; isOnlyCause: boolean }): JSX.Element {
  const { cell, width, height, isOpen } = tile;
  const { label, amount, status, shares, state, stale } = cell;
  if (isOpen) {
    const full = `${amount} · ${status}`;
    const hasRoom = widthOf(`${label} ${full}`, "600 12px") + HEADING_MARGINS <= width;
    return (
      <>
        <span class="tile-line">
          <span class="tile-name">{label}</span>
        </span>
        {width > 150 && (
          <span class="tile-line tile-amount">
            <span>{hasRoom ? full : amount}</span>
          </span>
        )}
      </>
    );
  }
  const badges = shares.slice(0, Math.ceil(width / 90)).map(({ mark }) => <Badge mark={mark} />);
  const news = stale ?? (state === "needless" ? "same result" : status);
  const isWide = width >= (state === "cached" || isOnlyCause ? 40 : 64);
  const lines = Math.floor((height - 4) / 18);
  // Beside a group's amount, a cause's number would claim all of it.
  const hasStatus = isWide && (state !== "cached" || stale !== undefined) && lines >= 3 && width >= 96;
  return (
    <>
      {width >= 24 && lines >= 1 && (
        <span class="tile-line">
          {!hasStatus && !isOnlyCause && badges}
          {isWide && <span class="tile-name">{label}</span>}
        </span>
      )}
      {isWide && width >= 58 && lines >= 2 && (
        <span class="tile-line tile-amount">
          <span>{amount}</span>
        </span>
      )}
      {hasStatus && (
        <span class="tile-line tile-amount">
          {badges}
          <span>{news}</span>
        </span>
      )}
      <span class="tile-shares">
        {shares.map(({ mark, share }) => (
          <span data-colour={mark.colour} style={{ width: `${share * 100}%` }} />
        ))}
      </span>
    </>
  );
}
