import type { TrendsView } from "@culprit/engine/model";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { stepOf } from "../keys.ts";

interface Props {
  view: TrendsView;
  shown: number;
  show: (build: number) => void;
}

const MOST_LABELS = 14;

export function Chart({ view: { bars, ticks, chartTitle, selected }, shown, show }: Props): JSX.Element {
  const plot = useRef<HTMLDivElement>(null);
  const [pointed, setPointed] = useState<number>();
  const top = ticks.at(-1)?.ms ?? 1;
  const percent = (ms: number, of = top) => `${(ms / (of || 1)) * 100}%`;
  const current =
    bars.find(({ build }) => build === pointed) ?? bars.find(({ build }) => build === shown) ?? bars.at(-1);
  const every = Math.ceil(bars.length / MOST_LABELS);
  const onKeyDown = (event: KeyboardEvent) => {
    const index = current && stepOf(event.key, bars.indexOf(current), bars.length);
    if (index === undefined) return;
    event.preventDefault();
    plot.current?.querySelectorAll("button")[index]?.focus();
  };
  return (
    <section class="chart" aria-label="Builds over time">
      <div class="chart-head">
        <h2>{chartTitle}</h2>
        <ul aria-label="Legend">
          {selected !== undefined && (
            <li>
              <span data-part="selected" /> {selected}
            </li>
          )}
          <li>
            <span data-part="needless" /> needless
          </li>
          {bars.some(({ failed }) => failed) && (
            <li>
              <b class="chart-failed">✕</b> failed
            </li>
          )}
        </ul>
      </div>
      <div
        class="chart-plot"
        ref={plot}
        role="group"
        aria-label="Builds, oldest first. Arrow keys move, Enter shows a build."
        onKeyDown={onKeyDown}
        onMouseLeave={() => setPointed(undefined)}
      >
        <div class="chart-lines" aria-hidden="true">
          {ticks.map(({ ms, label }) => (
            <div style={{ bottom: percent(ms) }}>
              <span>{label}</span>
            </div>
          ))}
        </div>
        <span class="chart-hits" aria-hidden="true">
          hit rate
        </span>
        {bars.map((bar, index) => (
          <button
            key={bar.build}
            type="button"
            data-bar={bar.build}
            aria-label={bar.label}
            aria-current={bar.build === shown}
            tabIndex={bar === current ? 0 : -1}
            onMouseEnter={() => setPointed(bar.build)}
            onFocus={() => setPointed(bar.build)}
            onBlur={() => setPointed(undefined)}
            onClick={() => show(bar.build)}
          >
            <span class="chart-column">
              {bar.failed && <b class="chart-failed">✕</b>}
              <span
                class="chart-stack"
                data-part={selected === undefined ? "time" : "rest"}
                style={{ height: percent(bar.ms) }}
              >
                {bar.needlessMs > 0 && (
                  <span data-part="needless" style={{ height: percent(bar.needlessMs, bar.ms) }} />
                )}
                {bar.selectedMs > 0 && (
                  <span data-part="selected" style={{ height: percent(bar.selectedMs, bar.ms) }} />
                )}
              </span>
            </span>
            <span class="chart-number">{(bars.length - 1 - index) % every === 0 && bar.build}</span>
            <span class="chart-hit" data-known={bar.hitRate !== null}>
              <span style={{ height: percent(bar.hitRate ?? 0, 1) }} />
            </span>
          </button>
        ))}
      </div>
      <p class="chart-caption quiet" title={current?.label}>
        {current?.label}
      </p>
    </section>
  );
}
