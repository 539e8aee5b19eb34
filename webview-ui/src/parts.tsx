import { type CauseMark, type DetailsLink, formatNumber, type Sentence } from "@culprit/engine/model";
import type { JSX } from "preact";

/** A cause's number on its colour. */
export function Badge({ mark }: { mark: CauseMark }): JSX.Element {
  return (
    <span class="badge" data-colour={mark.colour} aria-hidden="true">
      {mark.number}
    </span>
  );
}

export function Bar({ share }: { share: number }): JSX.Element {
  return (
    <span class="bar" aria-hidden="true">
      <span style={{ width: `${share * 100}%` }} />
    </span>
  );
}

export function BeforeAndAfter({ before, after }: { before: string; after: string }): JSX.Element {
  return (
    <>
      <span class="before">{before}</span> → <span class="after">{after}</span>
    </>
  );
}

export function Said({ sentence }: { sentence: Sentence }): JSX.Element {
  return (
    <p>
      {sentence.map((span) => {
        if (typeof span === "string") return span;
        if (span.style === "plain") return span.text;
        return span.style === "code" ? <code>{span.text}</code> : <strong>{span.text}</strong>;
      })}
    </p>
  );
}

/** A module's own name comes before its folder, which is what gives way where room is short. */
export function LinkFace({ link: { label, note, mark, selects } }: { link: DetailsLink }): JSX.Element {
  const slash = selects.kind === "module" ? label.lastIndexOf("/") : -1;
  return (
    <>
      {mark && <Badge mark={mark} />}
      <span class="own">{label.slice(slash + 1)}</span> <span class="folder">{label.slice(0, Math.max(0, slash))}</span>{" "}
      <span class="quiet">{note}</span>
    </>
  );
}

export function More({ count }: { count: number }): JSX.Element | null {
  return count > 0 ? <p class="quiet more">and {formatNumber(count)} more</p> : null;
}

const ICONS = {
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  close: "M4 4l8 8M12 4l-8 8",
  fold: "M5 2.5l3 3 3-3M5 13.5l3-3 3 3M3 8h10",
  reset: "M3 8a5 5 0 1 0 1.5-3.5L3 6M3 2.5V6h3.5",
};

interface IconButtonProps {
  icon: keyof typeof ICONS;
  label: string;
  onClick: () => void;
  tabIndex?: number;
}

export function IconButton({ icon, label, ...rest }: IconButtonProps): JSX.Element {
  return (
    <button type="button" class="icon" data-icon={icon} aria-label={label} title={label} {...rest}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}
