import type { JSX } from "preact";
import { stepOf } from "./keys.ts";
import { TABS, type Tab } from "./tabs.ts";

export const TAB_PANEL_ID = "tab-panel";
export const tabId = ({ id }: Tab): string => `tab-${id}`;

export function TabList({ current, show }: { current: Tab; show: (id: string) => void }): JSX.Element {
  const onKeyDown = (event: KeyboardEvent) => {
    const index = stepOf(event.key, TABS.indexOf(current), TABS.length);
    const next = index === undefined ? undefined : TABS.at(index % TABS.length);
    if (!next) return;
    event.preventDefault();
    show(next.id);
    document.getElementById(tabId(next))?.focus();
  };
  return (
    <div class="tabs" role="tablist" aria-label="Views" onKeyDown={onKeyDown}>
      {TABS.map((tab) => (
        <button
          key={tab.id}
          type="button"
          role="tab"
          id={tabId(tab)}
          aria-selected={tab === current}
          aria-controls={TAB_PANEL_ID}
          tabIndex={tab === current ? 0 : -1}
          onClick={() => show(tab.id)}
        >
          {tab.title}
        </button>
      ))}
    </div>
  );
}
