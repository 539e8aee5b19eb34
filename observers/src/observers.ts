import type { ObservedTool } from "./messages.ts";
import type { Observer } from "./observer.ts";

/** Each is loaded when its tool first reports. Their probes are listed in `preload/probes.ts`. */
const OBSERVERS: Record<ObservedTool, () => Promise<{ observer: Observer }>> = {
  rspack: () => import("./bundler/observer.ts"),
  webpack: () => import("./bundler/observer.ts"),
  vite: () => import("./vite/observer.ts"),
  turbo: () => import("./turbo/observer.ts"),
  parcel: () => import("./parcel/observer.ts"),
};

export async function observerOf(tool: ObservedTool): Promise<Observer> {
  return (await OBSERVERS[tool]()).observer;
}
