export { observe, type Observation, type ObserveSettings } from "./run/observe.ts";
