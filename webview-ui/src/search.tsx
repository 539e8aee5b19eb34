import { formatCount, type DetailsLink } from "@culprit/engine/model";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { LinkFace } from "./parts.tsx";
import type { TabProps } from "./tabs.ts";
import { useAnswer } from "./use-answer.ts";

export function Search({ host, build, revision, overview, actions }: Omit<TabProps, "selection">): JSX.Element {
  const invitation = `Find a ${overview.unit} or key`;
  const [text, setText] = useState("");
  const [active, setActive] = useState(0);
  const [hasFocus, setHasFocus] = useState(false);
  const isOpen = hasFocus && text.trim() !== "";
  const { answer, error, waiting } = useAnswer(host, isOpen ? { view: "search", build, text } : undefined, revision);
  const { items, more } = answer?.hits ?? { items: [], more: 0 };

  const type = (value: string) => {
    setText(value);
    setActive(0);
  };
  const pick = (hit: DetailsLink | undefined) => {
    if (!hit) return;
    actions.select(hit.selects);
    type("");
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!isOpen) return;
    if (step && items.length > 0) setActive((active + step + items.length) % items.length);
    else if (event.key === "Escape") type("");
    else if (event.key !== "Enter") return;
    // The list may still be that of fewer letters.
    else if (waiting)
      host.ask({ view: "search", build, text }).then(({ hits }) => pick(hits.items[0]), actions.refresh);
    else pick(items[active]);
    event.preventDefault();
    event.stopPropagation();
  };
  const summary =
    items.length === 0 ? "Nothing in this build matches." : formatCount(items.length + more, "match", "matches");
  return (
    <div class="search" aria-busy={waiting}>
      <input
        role="combobox"
        aria-label={invitation}
        placeholder={invitation}
        spellcheck={false}
        aria-autocomplete="list"
        aria-expanded={items.length > 0}
        aria-controls="hits"
        aria-activedescendant={items[active] && `hit-${active}`}
        value={text}
        onInput={({ currentTarget }) => type(currentTarget.value)}
        onFocus={() => setHasFocus(true)}
        onBlur={() => setHasFocus(false)}
        onKeyDown={onKeyDown}
      />
      <div class="hits" hidden={!answer && error === undefined} onMouseDown={(event) => event.preventDefault()}>
        <ul id="hits" role="listbox" aria-label="Matches" hidden={items.length === 0}>
          {items.map((hit, index) => (
            <li
              class="row"
              id={`hit-${index}`}
              role="option"
              title={hit.label}
              aria-selected={index === active}
              onClick={() => pick(hit)}
            >
              <LinkFace link={hit} />
            </li>
          ))}
        </ul>
        <p class="quiet more" role="status">
          {error ?? summary}
        </p>
      </div>
    </div>
  );
}
