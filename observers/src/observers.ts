import type { ObservedTool } from "./messages.ts";
import type { Observer } from "./observer.ts";

/** Each is loaded when its tool first reports. Their probes are listed in `preload/probes.ts`. */
const OBSERVERS: Partial<Record<ObservedTool, () => Promise<{ observer: Observer }>>> = {
  rspack: () => import("./bundler/observer.ts"),
  webpack: () => import("./bundler/observer.ts"),
  // One line for each tool.
  vite: () => import("./vite/observer.ts"),
  turbo: () => import("./turbo/observer.ts"),
  parcel: () => import("./parcel/observer.ts"),
};

export async function observerOf(tool: ObservedTool): Promise<Observer> {
  const load = OBSERVERS[tool];
  if (!load) throw new Error(`There is no observer for ${tool}.`);
  return (await load()).observer;
}
