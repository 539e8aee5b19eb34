export { observe, type ObserveSettings } from "./run/observe.ts";
