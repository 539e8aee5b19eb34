import { NODE_HEIGHT, type Box, type Layout } from "@culprit/engine/model";
import { select } from "d3-selection";
import { zoom, zoomIdentity, zoomTransform, type D3ZoomEvent, type ZoomTransform } from "d3-zoom";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Host } from "../host.ts";
import type { Size } from "../use-size.ts";

/** The name under which the viewport is kept, once the user has moved it. */
export const KEPT_VIEWPORT = "viewport";
export const MARGIN = 14;
/** Unasked, the graph is never made too small to read: it is panned instead. */
const SMALLEST_READABLE = 0.8;

export interface Viewport {
  transform: ZoomTransform;
  isMoved: () => boolean;
  zoomBy: (factor: number) => void;
  panBy: (x: number, y: number) => void;
  fit: () => void;
  bringIntoView: (box: Box) => void;
}

/** Drag or scroll to pan; Ctrl and scroll, or pinch, to zoom. The graph is kept fitted until the user moves it. */
export function useViewport(element: HTMLElement | null, size: Size, layout: Layout, host: Host): Viewport {
  const [transform, setTransform] = useState(() => {
    const kept = host.recall(KEPT_VIEWPORT) as Pick<ZoomTransform, "x" | "y" | "k"> | undefined;
    return kept ? zoomIdentity.translate(kept.x, kept.y).scale(kept.k) : zoomIdentity;
  });
  const isMoved = useRef(transform !== zoomIdentity);
  const behaviour = useMemo(
    () =>
      zoom<HTMLElement, unknown>()
        .scaleExtent([0.1, 2.5])
        .clickDistance(4)
        .wheelDelta(({ deltaY }: WheelEvent) => -Math.max(-30, Math.min(30, deltaY)) / 100)
        .filter((event: MouseEvent) => (event.type === "wheel" ? event.ctrlKey || event.metaKey : !event.button))
        .on("zoom", (event: D3ZoomEvent<HTMLElement, unknown>) => {
          if (event.sourceEvent) isMoved.current = true;
          setTransform(event.transform);
        })
        .on("end", ({ transform: { x, y, k } }: D3ZoomEvent<HTMLElement, unknown>) =>
          host.keep(KEPT_VIEWPORT, isMoved.current ? { x, y, k } : undefined),
        ),
    [],
  );

  const panBy = (x: number, y: number) => {
    if (!element) return;
    const { k } = zoomTransform(element);
    behaviour.translateBy(select(element), x / k, y / k);
  };
  const fit = (smallest: number) => {
    if (!element || size.width === 0) return;
    const room = { width: size.width - 2 * MARGIN, height: size.height - MARGIN };
    const scale = Math.max(smallest, Math.min(1, room.width / layout.width, room.height / layout.height));
    const left = MARGIN + Math.max(0, Math.round((room.width - layout.width * scale) / 2));
    behaviour.transform(select(element), zoomIdentity.translate(left, MARGIN / 2).scale(scale));
  };

  useLayoutEffect(() => {
    if (!element) return;
    select(element).call(behaviour).on("dblclick.zoom", null);
    behaviour.transform(select(element), transform);
    const scroll = (event: WheelEvent) => {
      if (event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      isMoved.current = true;
      panBy(-event.deltaX, -event.deltaY);
    };
    element.addEventListener("wheel", scroll, { passive: false });
    return () => element.removeEventListener("wheel", scroll);
  }, [element]);

  // Not on a change of the pane's height: details that open below must not move the node under the pointer.
  useLayoutEffect(() => {
    if (!isMoved.current) fit(SMALLEST_READABLE);
  }, [element, size.width, layout.width, layout.height]);

  return {
    transform,
    isMoved: () => isMoved.current,
    zoomBy(factor) {
      isMoved.current = true;
      if (!element) return;
      // A graph that fills only the top of the pane would leave it if it grew from the middle.
      const now = zoomTransform(element);
      const isShort = now.y >= 0 && now.applyY(layout.height) < element.clientHeight;
      behaviour.scaleBy(select(element), factor, [element.clientWidth / 2, isShort ? now.y : element.clientHeight / 2]);
    },
    panBy(x, y) {
      isMoved.current = true;
      panBy(x, y);
    },
    fit() {
      isMoved.current = false;
      fit(0.1);
    },
    bringIntoView(box) {
      if (!element) return;
      const now = zoomTransform(element);
      const [left, top] = now.apply([box.x, box.y]);
      const [right, bottom] = now.apply([box.x + layout.nodeWidth, box.y + NODE_HEIGHT]);
      const shift = (start: number, end: number, room: number) =>
        start < 0 ? MARGIN - start : end > room ? room - MARGIN - end : 0;
      panBy(shift(left, right, element.clientWidth), shift(top, bottom, element.clientHeight));
    },
  };
}
