import type { Overview } from "@culprit/engine/model";
import type { JSX } from "preact";
import type { Actions } from "./actions.ts";

export function Header({ overview, actions }: { overview: Overview; actions: Actions }): JSX.Element {
  const { headline, reason, label } = overview;
  return (
    <header class="header">
      <h1 aria-live="polite">
        <strong>{headline}</strong>
        {reason?.before}
        {reason && (
          <strong class="culprit" data-colour={reason.mark?.colour}>
            {reason.name}
          </strong>
        )}
        {reason?.after}
      </h1>
      <p class="quiet">{label}</p>
      <button type="button" class="primary" onClick={actions.build}>
        Build
      </button>
    </header>
  );
}
