import type { PanelPosition, PanelSelection, PanelTarget } from "@culprit/engine/model";

/** What the user can do, from any part of the panel. */
export interface Actions {
  select: (selection: PanelSelection | undefined) => void;
  open: (target: PanelTarget, position?: PanelPosition) => void;
  /** Opens the editor's diff for a cause of the build that is shown. */
  showChange: (target: PanelTarget) => void;
  /** Takes an id from `TABS`. */
  showTab: (id: string) => void;
  showBuild: (build: number) => void;
  /** Asks every question again. */
  refresh: () => void;
  build: () => void;
}

export interface GraphActions extends Actions {
  expand: (id: string) => void;
  collapse: (id: string) => void;
  resetFolding: () => void;
}
