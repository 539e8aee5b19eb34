import { isJsonObject, type Json } from "../../model/json.ts";
import { defaultOptions, mergeOptions } from "./options.ts";
import { splitRemote } from "./remote.ts";

export { faultsInOptions } from "./validate.ts";

/** The options that a build in this mode would have, given what its config file says and nothing over it. */
export function optionsFrom(written: Json, mode: string): Json {
  const defaults = defaultOptions(mode === "development" ? mode : "production");
  return mergeOptions({ ...defaults, mode }, isJsonObject(written) ? splitRemote(written).options : written);
}
