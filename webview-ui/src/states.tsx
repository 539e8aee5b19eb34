import type { Diagnostic, Some } from "@culprit/engine/model";
import type { JSX } from "preact";
import type { Actions } from "./actions.ts";
import { More } from "./parts.tsx";

export function NoBuilds({ build }: Pick<Actions, "build">): JSX.Element {
  return (
    <main class="whole" data-state="empty">
      <div class="notice">
        <svg class="picture" viewBox="0 0 220 84" aria-hidden="true">
          <path d="M140 68C155 68 150 42 166 42" />
          <rect x="84" y="56" width="56" height="24" rx="4" />
          <g data-colour="0">
            <path d="M56 42C72 42 68 16 84 16M140 16C155 16 150 42 166 42" />
            <rect x="2" y="30" width="54" height="24" rx="4" />
            <rect x="84" y="4" width="56" height="24" rx="4" />
            <rect x="166" y="30" width="52" height="24" rx="4" />
          </g>
        </svg>
        <h1>No builds yet</h1>
        <p>Build once to record what each module reads. From then on, this shows which change rebuilt what.</p>
        <button type="button" class="primary" onClick={build}>
          Build
        </button>
        <p class="quiet">
          Builds from <code>culprit build</code> in a terminal show up here too.
        </p>
      </div>
    </main>
  );
}

export function Trouble({ message, retry }: { message: string; retry: () => void }): JSX.Element {
  return (
    <div class="notice" role="alert" data-state="trouble">
      <h1>This build cannot be shown</h1>
      <p>{message}</p>
      <button type="button" class="primary" onClick={retry}>
        Try again
      </button>
    </div>
  );
}

export function Errors({ errors, actions }: { errors: Some<Diagnostic>; actions: Actions }): JSX.Element | null {
  if (errors.items.length === 0) return null;
  return (
    <section class="errors" aria-label="Errors" tabIndex={0}>
      {errors.items.map(({ message, file, line, column, frame }) => (
        <div class="error">
          <strong>{message}</strong>
          {file !== undefined && (
            <button
              type="button"
              class="link"
              onClick={() =>
                actions.open(
                  { kind: "module", path: file },
                  line === undefined ? undefined : { line, column: column ?? 1 },
                )
              }
            >
              {[file, line, column].filter((part) => part !== undefined).join(":")}
            </button>
          )}
          {frame !== undefined && <pre>{frame}</pre>}
        </div>
      ))}
      <More count={errors.more} />
    </section>
  );
}
