import {
  type Difference,
  formatCount,
  formatNumber,
  type RequestItem,
  sentenceText,
  type Some,
} from "@culprit/engine/model";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Actions } from "../actions.ts";
import { Badge, BeforeAndAfter, More, Said } from "../parts.tsx";

export function Request({ request, actions }: { request: RequestItem; actions: Actions }): JSX.Element {
  const { id, title, outcome, status, marks, differences, wokenBy, cutoff, reads } = request;
  const [isOpen, setOpen] = useState(false);
  const readCount = reads.items.length + reads.more;
  return (
    <li class="request" data-request={id} data-outcome={outcome} data-colour={marks[0]?.colour}>
      <div class="request-head">
        <Said sentence={title} />
        <span class="request-status">
          {marks.map((mark) => (
            <Badge mark={mark} />
          ))}
          {status}
        </span>
        {readCount > 0 && (
          <button
            type="button"
            class="request-fold"
            aria-expanded={isOpen}
            aria-label={`${formatCount(readCount, "read")}: ${sentenceText(title)}`}
            onClick={() => setOpen(!isOpen)}
          >
            {formatCount(readCount, "read")}
          </button>
        )}
      </div>
      <Differences differences={differences} actions={actions} />
      {wokenBy.items.length > 0 && (
        <p class="quiet more">
          Woken by: {wokenBy.items.map(sentenceText).join("; ")}
          {wokenBy.more > 0 && ` and ${formatNumber(wokenBy.more)} more`}
        </p>
      )}
      {cutoff && <p class="request-cutoff">{cutoff}</p>}
      {isOpen && (
        <div class="request-reads">
          <ul>
            {reads.items.map(({ label, note }) => (
              <li>
                <span>{label}</span> <span class="quiet">{note}</span>
              </li>
            ))}
          </ul>
          <More count={reads.more} />
        </div>
      )}
    </li>
  );
}

export function Differences({
  differences,
  actions,
}: {
  differences: Some<Difference>;
  actions: Actions;
}): JSX.Element {
  return (
    <>
      {differences.items.map(({ label, change, values, mark, opens }) => (
        <p class="request-difference">
          {mark && <Badge mark={mark} />}
          {opens ? (
            <button type="button" class="link" title={`Open ${label}`} onClick={() => actions.open(opens)}>
              {label}
            </button>
          ) : (
            <strong>{label}</strong>
          )}{" "}
          {values ? (
            <code>
              <BeforeAndAfter {...values} />
            </code>
          ) : (
            <span>{change}</span>
          )}
        </p>
      ))}
      <More count={differences.more} />
    </>
  );
}
