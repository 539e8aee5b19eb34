import type { Progress } from "@culprit/engine";
import { formatCount, formatNumber } from "@culprit/engine/model";
import { isInteractive } from "./style.ts";

/** A build that ends sooner needs no progress, and would only flicker. */
const QUIET_MS = 400;
const REDRAW_MS = 100;
const ERASE_LINE = "\r\u001b[K";

type Screen = Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write">;

/** One line that rewrites itself, on a terminal only. */
export class ProgressLine {
  readonly #screen: Screen;
  readonly #startedAt = Date.now();
  readonly #timer: NodeJS.Timeout | undefined;
  #state: Progress = { phase: "check", done: 0, total: 0 };
  #drawnAt: number | undefined;

  constructor(screen: Screen) {
    this.#screen = screen;
    if (isInteractive(screen)) this.#timer = setInterval(() => this.#draw(), REDRAW_MS).unref();
  }

  show(state: Progress): void {
    this.#state = state;
    // A busy build may keep the timer waiting.
    if (this.#timer && Date.now() - (this.#drawnAt ?? 0) >= REDRAW_MS) this.#draw();
  }

  clear(): void {
    clearInterval(this.#timer);
    if (this.#drawnAt !== undefined) this.#screen.write(ERASE_LINE);
  }

  #draw(): void {
    const elapsed = Date.now() - this.#startedAt;
    if (elapsed < QUIET_MS) return;
    this.#drawnAt = Date.now();
    const line = `${describe(this.#state)} (${Math.floor(elapsed / 1000)} s)`;
    // A line that wraps cannot be erased.
    this.#screen.write(ERASE_LINE + line.slice(0, (this.#screen.columns || 80) - 1));
  }
}

function describe({ phase, done, total }: Progress): string {
  switch (phase) {
    case "check":
      return "Checking what changed";
    case "compile":
      return `Compiling: ${formatNumber(done)} of ${formatCount(total, "module")}`;
    case "link":
      return "Linking";
    case "write":
      return "Writing the output";
  }
}
