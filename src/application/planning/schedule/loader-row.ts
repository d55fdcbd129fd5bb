import type { Command } from '../../../domain/commands';

export type Cell = string | number | boolean;

/** A cell that the log can't fill. */
export class Unknown {
  constructor(
    /** Where its value is to be had. */
    readonly from: string,
    /** The model's id of what it would refer to. */
    readonly of?: string,
    /** The claim of the row that makes that thing, if this load does. */
    readonly made?: string,
  ) {}
}

/** Null clears a field, and undefined leaves it alone. */
export type Cells = Readonly<Record<string, Cell | Unknown | null | undefined>>;

/** A role or a rule as the Metadata API takes it. */
export interface Component {
  readonly type: string;
  readonly name: string;
  /** The file that holds it, and its part of that file. A component without them is deleted. */
  readonly source?: { readonly path: string; readonly root: string; readonly lines: readonly string[] };
}

/** A change as Salesforce takes it. `deploy` can only be deployed, and `manual` is done in Setup. */
export interface LoaderRow {
  readonly object: string;
  readonly operation: 'insert' | 'update' | 'delete' | 'deploy' | 'manual';
  readonly cells: Cells;
  readonly component?: Component | undefined;
  /** The model's id of a new record or user. */
  readonly creates?: string;
  /** Whether the other cells of a deletion find its row. */
  readonly isSought?: boolean;
  /** A job's rows run in no order, so this one must be in a later job than each earlier row that claims what it follows. */
  readonly claims?: readonly string[];
  readonly follows?: readonly string[];
  /** What whoever runs it should know. It holds no text of a user's. */
  readonly note?: string | undefined;
}

/** Salesforce's rule for the API name of a role, group, territory or rule. */
export const isDeveloperName = (name: string): boolean => /^(?!.*__|.*_$)[A-Za-z]\w{0,79}$/.test(name);

export const insert = (object: string, cells: Cells): LoaderRow => ({
  object,
  operation: 'insert',
  cells: Object.fromEntries(Object.entries(cells).filter(([, cell]) => cell != null)),
});

export const update = (object: string, Id: string | Unknown, cells: Cells): LoaderRow => ({
  object,
  operation: 'update',
  cells: { Id, ...cells },
});

/** Without its Id, a row is given by the cells that find it. */
export const remove = (object: string, Id: string | Unknown, where?: Cells): LoaderRow =>
  Id instanceof Unknown && where
    ? { object, operation: 'delete', cells: { Id: new Unknown(Id.from), ...where }, isSought: true }
    : { object, operation: 'delete', cells: { Id } };

export const stepCells = (command: Command): Cells => ({ Step: command.type, Command: JSON.stringify(command) });

export const manual = (command: Command, why: string): LoaderRow => ({
  object: 'Setup',
  operation: 'manual',
  cells: { ...stepCells(command), Why: why },
});

/** Two rows on one thing are never in one job. */
export const on = (key: string, row: LoaderRow): LoaderRow => ({
  ...row,
  claims: [key, ...(row.claims ?? [])],
  follows: [key, ...(row.follows ?? [])],
});
