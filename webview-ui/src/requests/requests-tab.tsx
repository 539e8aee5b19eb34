import { formatCount, formatNumber, type RequestsView, type WorkUnit } from "@culprit/engine/model";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Actions } from "../actions.ts";
import { Badge, More, Said } from "../parts.tsx";
import { Trouble } from "../states.tsx";
import type { TabProps } from "../tabs.ts";
import { useAnswer } from "../use-answer.ts";
import { Flow } from "./flow.tsx";
import { Differences, Request } from "./request.tsx";

export function RequestsTab({ host, build, revision, overview, selection, actions }: TabProps): JSX.Element {
  const [search, setSearch] = useState("");
  const asked = useAnswer(host, { view: "requests", build, search, ...(selection && { selection }) }, revision);
  const view = asked.answer?.requests;
  return (
    <div class="requests" aria-busy={asked.waiting}>
      {asked.error !== undefined && <Trouble message={asked.error} retry={actions.refresh} />}
      {view && (
        <>
          <div class="requests-head">
            <div aria-live="polite">
              <Said sentence={view.answer} />
              <p class="quiet more">{view.tally}</p>
            </div>
            {view.subject && <Picker choices={view.choices} unit={overview.unit} {...{ search, setSearch, actions }} />}
          </div>
          <div class="requests-body" key={view.subject?.name}>
            <Differences differences={view.causes} actions={actions} />
            <Flow flow={view.flow} wires={view.wires} actions={actions} />
            <Others others={view.others} actions={actions} />
          </div>
        </>
      )}
    </div>
  );
}

interface PickerProps {
  choices: RequestsView["choices"];
  unit: WorkUnit;
  search: string;
  setSearch: (search: string) => void;
  actions: Actions;
}

function Picker({ choices, unit, search, setSearch, actions }: PickerProps): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const [place, setPlace] = useState(0);
  const { items, more } = choices;
  const active = Math.min(place, items.length - 1);
  const isListed = isOpen && items.length > 0;
  const pick = (index: number) => {
    const choice = items[index];
    if (!choice) return;
    actions.select(choice.selects);
    setOpen(false);
    setSearch("");
    setPlace(0);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      if (isListed) setPlace((active + (event.key === "ArrowUp" ? items.length - 1 : 1)) % items.length);
      setOpen(true);
    } else if (event.key === "Enter" && isOpen) pick(active);
    else if (event.key === "Escape" && isOpen) setOpen(false);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    <div class="requests-picker">
      <input
        role="combobox"
        aria-label={`Pick a ${unit} or output`}
        placeholder="Pick another"
        aria-autocomplete="list"
        aria-expanded={isListed}
        aria-controls={isListed ? "requests-choices" : undefined}
        aria-activedescendant={isListed ? `requests-choice-${active}` : undefined}
        value={search}
        onInput={({ currentTarget }) => {
          setSearch(currentTarget.value);
          setPlace(0);
          setOpen(true);
        }}
        onClick={() => setOpen(true)}
        onBlur={() => setOpen(false)}
        onKeyDown={onKeyDown}
      />
      {isOpen && (
        // A press on the list must leave the focus in the box, or the list would close before the click.
        <div class="requests-choices" onMouseDown={(event) => event.preventDefault()}>
          {isListed && (
            <ul
              id="requests-choices"
              role="listbox"
              aria-label={`${unit === "task" ? "Tasks" : "Modules"} and outputs, costliest first`}
            >
              {items.map(({ label, note, mark }, index) => (
                <li
                  id={`requests-choice-${index}`}
                  class="row"
                  role="option"
                  aria-selected={index === active}
                  title={label}
                  onClick={() => pick(index)}
                >
                  {mark && <Badge mark={mark} />}
                  <span class="name">
                    <bdi>{label}</bdi>
                  </span>{" "}
                  <span class="quiet">{note}</span>
                </li>
              ))}
            </ul>
          )}
          <p class="quiet more" role="status">
            {!isListed && `No ${unit} or output has that in its name.`}
            {more > 0 && `Type to search ${formatNumber(more)} more.`}
          </p>
        </div>
      )}
    </div>
  );
}

function Others({ others, actions }: { others: RequestsView["others"]; actions: Actions }): JSX.Element | null {
  if (others.items.length === 0) return null;
  return (
    <details class="requests-others">
      <summary>{formatCount(others.items.length + others.more, "more request")} behind it</summary>
      <ul>
        {others.items.map((request) => (
          <Request key={request.id} request={request} actions={actions} />
        ))}
      </ul>
      <More count={others.more} />
    </details>
  );
}
