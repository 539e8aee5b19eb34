// Users' text goes into a hover only through these, so that it can never become markup or a link.
import { markdownCode, oneLine, type Sentence } from "@culprit/engine/model";
import type { BuildCauses, LINK_COMMANDS, ProjectTarget } from "./protocol.ts";

function plain(text: string): string {
  return oneLine(text).replace(/[!-/:-@[-`{-~]/g, "\\$&");
}

export function bold(text: string): string {
  return `**${plain(text.trim() || '""')}**`;
}

const STYLES = { strong: bold, code: markdownCode, plain };

export function fromSentence(sentence: Sentence): string {
  return sentence.map((span) => (typeof span === "string" ? span : STYLES[span.style](span.text))).join("");
}

export function commandLink(
  label: string,
  command: (typeof LINK_COMMANDS)[keyof typeof LINK_COMMANDS],
  argument: ProjectTarget | BuildCauses,
): string {
  // VS Code decodes a link's arguments twice, so a % in them is written as JSON's escape for it.
  const json = JSON.stringify([argument]).replaceAll("%", "\\u0025");
  const query = encodeURIComponent(json).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `[${plain(label)}](command:${command}?${query})`;
}

export function lines(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("  \n");
}

/** For a CodeLens or an action's title, where `$(name)` would be an icon. */
export function label(text: string): string {
  return oneLine(text).replaceAll("$(", "$\u200b(");
}
