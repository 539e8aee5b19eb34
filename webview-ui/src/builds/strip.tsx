import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { stepOf } from "../keys.ts";
import type { BuildChoice } from "./use-build-choice.ts";

/** The past builds as bars, as tall as they were slow. */
export function Strip({ choice, shown }: { choice: BuildChoice; shown: number }): JSX.Element {
  const { all, pinned, against, other, show, compare, compareWithOther } = choice;
  const list = useRef<HTMLDivElement>(null);
  const active = against ?? shown;
  const index = all.findIndex(({ id }) => id === active);
  useLayoutEffect(() => {
    list.current?.children[index]?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [index, all.length]);

  const pick = (id: number, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent) =>
    shiftKey || ctrlKey || metaKey ? compare(shown, id) : show(id);
  const onKeyDown = (event: KeyboardEvent) => {
    const next = all[stepOf(event.key, index, all.length) ?? -1];
    if (event.key === "Escape" && against !== undefined) show(shown);
    else if (next) pick(next.id, event);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  const neighbour = all[index - 1] ?? all[index + 1];
  const follow = () => {
    list.current?.focus();
    show(undefined);
  };
  return (
    <div class="builds">
      {pinned !== undefined && (
        <button type="button" class="link" onClick={follow}>
          Follow the latest
        </button>
      )}
      {other && (
        <button
          type="button"
          class="toggle"
          aria-pressed={other.isCompared}
          onClick={() => {
            show(pinned);
            compareWithOther(!other.isCompared);
          }}
        >
          Compare with {other.name}
        </button>
      )}
      {neighbour && (
        <button
          type="button"
          class="toggle"
          title="Shift-click a build to compare with that one"
          aria-pressed={against !== undefined}
          onClick={() => (against === undefined ? compare(shown, neighbour.id) : show(shown))}
        >
          Compare
        </button>
      )}
      <div
        class="strip"
        ref={list}
        role="listbox"
        aria-label="Builds. Arrow keys pick one, and with Shift a second to compare."
        aria-orientation="horizontal"
        aria-multiselectable
        aria-activedescendant={index === -1 ? undefined : `build-${active}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        {all.map(({ id, label, state, height, colour }) => (
          <div
            key={id}
            id={`build-${id}`}
            role="option"
            title={label}
            aria-label={label}
            aria-selected={id === shown || id === against}
            data-against={id === against}
            data-outcome={state}
            data-colour={colour}
            onClick={(event) => pick(id, event)}
          >
            <span class="column" style={{ height: `${3 + height * 17}px` }} />
            <span class="number">{state === "failed" ? `✕${id}` : id}</span>
          </div>
        ))}
      </div>
    </div>
  );
}
