import { formatMs, type Details, type DetailsSection, type Overview } from "@culprit/engine/model";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Actions } from "./actions.ts";
import { Badge, Bar, IconButton, LinkFace, More, Said } from "./parts.tsx";

interface Props {
  details: Details | undefined;
  overview: Overview;
  actions: Actions;
}

export function DetailsPane({ details, overview, actions }: Props): JSX.Element {
  const pane = useRef<HTMLElement>(null);
  // A link is gone once it is followed, and the keyboard's place would go with it.
  const select: Actions["select"] = (selection) => {
    pane.current?.focus();
    pane.current?.scrollTo(0, 0);
    actions.select(selection);
  };
  return (
    <aside class="details" aria-label="Details" tabIndex={0} ref={pane}>
      {details ? (
        <Selected details={details} hasProject={overview.canBuild} actions={{ ...actions, select }} />
      ) : (
        <Phases overview={overview} />
      )}
    </aside>
  );
}

function Selected({
  details,
  hasProject,
  actions,
}: {
  details: Details;
  hasProject: boolean;
  actions: Actions;
}): JSX.Element {
  const { kind, title, mark, opens, changed, values, sections } = details;
  return (
    <>
      <div class="subject">
        <h2>
          {mark && <Badge mark={mark} />}
          <span>{title}</span> <span class="kind">{kind}</span>
        </h2>
        <IconButton icon="close" label="Clear the selection" onClick={() => actions.select(undefined)} />
      </div>
      <div class="sections">
        <section>
          {hasProject && opens && (
            <button type="button" class="link" onClick={() => actions.open(opens.target)}>
              Open {opens.label}
            </button>
          )}
          {hasProject && changed && (
            <button type="button" class="link" onClick={() => actions.showChange(changed)}>
              Show what changed
            </button>
          )}
          {values && (
            <div class="diff">
              {values.before !== undefined && <del>− {values.before}</del>}
              {values.after !== undefined && <ins>+ {values.after}</ins>}
            </div>
          )}
        </section>
        {sections.map((section) => (
          <Section key={section.heading} section={section} actions={actions} />
        ))}
      </div>
    </>
  );
}

function Section({ section, actions }: { section: DetailsSection; actions: Actions }): JSX.Element {
  return (
    <section>
      <h3>{section.heading}</h3>
      {section.sentences.map((sentence) => (
        <Said sentence={sentence} />
      ))}
      {section.links.map((link) => (
        <button type="button" class="row" title={link.label} onClick={() => actions.select(link.selects)}>
          <LinkFace link={link} />
        </button>
      ))}
      <More count={section.more} />
    </section>
  );
}

function Phases({ overview: { phases, unit } }: { overview: Overview }): JSX.Element {
  const total = phases.reduce((sum, { ms }) => sum + ms, 0);
  return (
    <>
      {total > 0 && <h2>Where the time went</h2>}
      {total > 0 &&
        phases.map(({ name, ms }) => (
          <div class="phase" key={name}>
            <span>{name}</span> <span class="quiet">{formatMs(ms)}</span>
            <Bar share={ms / total} />
          </div>
        ))}
      <p class="quiet hint">Select a cause to light what it rebuilt, or a {unit} to see its chain.</p>
    </>
  );
}
