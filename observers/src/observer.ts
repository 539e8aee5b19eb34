import type { DetailedRecord, Series } from "@culprit/engine/model";

/** What an observer found out about one build. `keep` makes a record of it, and holds it to the contract. */
export interface Account<State = unknown> extends Omit<DetailedRecord, "format" | "id" | "previous" | "git"> {
  /** Whatever the observer needs to explain the next build. It is stored, so it must hold no secret. */
  state: State;
  /** The folders, as project paths, where the tool keeps its cache and writes its output. */
  places: { caches: string[]; outputs: string[] };
  /** A hash of what compiling gave, by module, cached or not. With it `verify` can name the modules that differ. */
  results?: Record<string, string>;
}

/** The last observed build of a series. */
export interface Recollection<State = unknown> extends Pick<Account<State>, "state" | "places"> {
  record: DetailedRecord;
}

export interface Past {
  root: string;
  /** Values of the command's variables and of `.env` files, to be hidden wherever they turn up. */
  secrets: string[];
  /** Undefined for a first build, which is the baseline. */
  recall<State>(series: Series): Recollection<State> | undefined;
}

/** The half of an observed tool that runs in Culprit's own process. The other half is its probe. */
export interface Observer {
  explain(notes: unknown, past: Past): Promise<Account> | Account;
}
