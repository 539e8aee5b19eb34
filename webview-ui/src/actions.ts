import type { PanelPosition, PanelSelection, PanelTarget } from "@culprit/engine/model";

/** What the user can do, from any part of the panel. */
export interface Actions {
  select: (selection: PanelSelection | undefined) => void;
  open: (target: PanelTarget, position?: PanelPosition) => void;
  expand: (id: string) => void;
  collapse: (id: string) => void;
  resetFolding: () => void;
  build: () => void;
}
