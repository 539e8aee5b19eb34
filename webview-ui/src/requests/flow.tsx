import type { RequestItem, Wire } from "@culprit/engine/model";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Actions } from "../actions.ts";
import { useSize } from "../use-size.ts";
import { Request } from "./request.tsx";

interface Props {
  flow: RequestItem[];
  wires: Wire[];
  actions: Actions;
}

const WIDEST_GUTTER = 96;
const BEND = 6;
/** From a row's top: wires arrive at its title, and leave just below. */
const ARRIVES = 11;
const LEAVES = 22;

/** The requests as rows, with wires in the margin from each to those that used its result. */
export function Flow({ flow, wires, actions }: Props): JSX.Element {
  const list = useRef<HTMLOListElement>(null);
  const size = useSize(list);
  const [tops, setTops] = useState<number[]>([]);
  useLayoutEffect(
    () => setTops([...(list.current?.querySelectorAll<HTMLElement>(":scope > li") ?? [])].map((row) => row.offsetTop)),
    [flow, size],
  );
  const lanes = Math.max(0, ...wires.map(({ lane }) => lane + 1));
  const pitch = Math.min(11, WIDEST_GUTTER / Math.max(1, lanes));
  const gutter = lanes === 0 ? 0 : 10 + lanes * pitch;
  const order = ["held", "stopped", "changed"];
  return (
    <div class="flow" style={{ paddingLeft: `${gutter}px` }}>
      <svg width={gutter} height={size.height} aria-hidden="true">
        {wires
          .toSorted((a, b) => order.indexOf(a.flow) - order.indexOf(b.flow))
          .map(({ from, to, lane, flow: state }) => {
            const [start, end] = [(tops[from] ?? 0) + LEAVES, (tops[to] ?? 0) + ARRIVES];
            const x = gutter - 8 - (lane + 1) * pitch;
            const line = `M${gutter} ${start}H${x + BEND}q${-BEND} 0 ${-BEND} ${BEND}V${end - BEND}q0 ${BEND} ${BEND} ${BEND}H${gutter - 1}`;
            return (
              <g data-flow={state} data-colour={state === "changed" ? flow[from]?.marks[0]?.colour : undefined}>
                <path class="wire" d={line} />
                {state === "changed" && <path d={`M${gutter - 5} ${end - 4}l4 4l-4 4`} />}
                {state === "stopped" && <path class="stop" d={`M${x - 4} ${start + 12}h8`} />}
              </g>
            );
          })}
      </svg>
      <ol ref={list} aria-label="Requests, each after those that it needs">
        {flow.map((request) => (
          <Request key={request.id} request={request} actions={actions} />
        ))}
      </ol>
    </div>
  );
}
