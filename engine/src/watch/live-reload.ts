export const CLIENT_PATH = "/__culprit/client.js";
export const EVENTS_PATH = "/__culprit/events";

/** What the server tells each page, on connecting and after every build. */
export interface PageNews {
  /** Of the last output that was built whole. */
  version: string;
  /** The last build's errors, or nothing. */
  errors: string;
}

/** Errors go in as text, and into a shadow root, out of reach of the app's styles. */
export const CLIENT = `const shown = new URL(import.meta.url).searchParams.get("version");
const overlay = document.createElement("culprit-errors");
const text = overlay.attachShadow({ mode: "open" }).appendChild(document.createElement("pre"));
text.setAttribute("role", "alert");
text.style.cssText =
  "all: initial; position: fixed; inset: 0; z-index: 2147483647; overflow: auto; padding: 2em;" +
  "background: #1b1b1f; color: #ffd7d7; font: 14px/1.5 monospace; white-space: pre-wrap";
let events;
function listen() {
  // A browser allows six connections to a host, so tabs that are out of sight give theirs up.
  events?.close();
  if (document.hidden) return;
  events = new EventSource(new URL("${EVENTS_PATH}", import.meta.url));
  events.onmessage = ({ data }) => {
    const { version, errors } = JSON.parse(data);
    if (version !== shown) return location.reload();
    text.textContent = errors;
    if (errors) document.documentElement.append(overlay);
    else overlay.remove();
  };
}
document.addEventListener("visibilitychange", listen);
listen();
`;

/** At the very end, where browsers still run it, and no comment or script of the page can be mistaken for the place. */
export function withClient(page: Buffer | string, version: string): Buffer {
  const tag = `\n<script type="module" src="${CLIENT_PATH}?version=${version}"></script>\n`;
  return Buffer.concat([Buffer.from(page), Buffer.from(tag)]);
}
