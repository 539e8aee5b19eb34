import { distFile } from "../../system/installation.ts";
import { joinAsWritten } from "../../system/paths.ts";

/** Culprit's own `dist` folder, with its closing separator. Nothing in it is a plugin's input. */
export const OWN_CODE = joinAsWritten(distFile(""), "");
