import type { Overview } from "@culprit/engine/model";
import type { ComponentChildren, JSX } from "preact";
import type { Actions } from "./actions.ts";

interface Props {
  overview: Overview;
  actions: Actions;
  children: ComponentChildren;
}

export function Header({ overview, actions, children }: Props): JSX.Element {
  const { headline, reason, label, canBuild } = overview;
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
      {children}
      {canBuild && (
        <button type="button" class="primary" onClick={actions.build}>
          Build
        </button>
      )}
    </header>
  );
}
