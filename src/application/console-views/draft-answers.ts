import * as t from 'io-ts';
import { nullable } from '../../domain/codecs/primitives';
import { Command } from '../../domain/commands';
import { Gaps, ReviewFinding } from '../answers';
import { Impact, NamedChange, TreeKind, TreeNode } from './answers';

// What the pages that rehearse, or lead to a rehearsal, are told. Like answers.ts, this file is bundled for the browser.

const list = t.readonlyArray;

/** Who is signed in. */
export const SignedIn = t.type({ name: t.string, mayWrite: t.boolean });
export type SignedIn = t.TypeOf<typeof SignedIn>;

/** How far long work has come. `stage` says what is being counted. */
export const Progress = t.type({ stage: t.string, done: t.number, total: t.number });
export type Progress = t.TypeOf<typeof Progress>;
export type OnProgress = (stage: string, done: number, total: number) => void;

/** How a sheet was read: what its rows were taken for, and from which columns. */
export const SheetRead = t.type({
  sheet: nullable(t.string),
  layouts: list(t.string),
  used: list(t.string),
  ignored: list(t.string),
  rows: t.number,
  commands: t.number,
});
export type SheetRead = t.TypeOf<typeof SheetRead>;

/** The commands of an uploaded file, how many commits they were, and how many more repeat an earlier commit's id. */
export const Upload = t.type({
  commands: t.UnknownArray,
  commits: t.number,
  written: t.number,
  sheets: list(SheetRead),
  warnings: list(t.string),
});
export type Upload = t.TypeOf<typeof Upload>;

/** With each user's totals, so that a filter needs no count of its own. Its changes may run to several pages. */
export const Counted = t.type({
  ...Impact.props,
  byUser: list(t.type({ id: t.string, name: t.string, gains: t.number, losses: t.number })),
});
export type Counted = t.TypeOf<typeof Counted>;

/** `afterResume` is null unless a maintenance window is open afterwards. */
export const Rehearsed = t.type({ ...Counted.props, afterResume: nullable(Counted) });
export type Rehearsed = t.TypeOf<typeof Rehearsed>;

/** Whole pages from the one that was asked for, the last of which may be short. */
export const Changes = t.type({ changes: list(NamedChange) });
export type Changes = t.TypeOf<typeof Changes>;

/** No id is empty, so this stands for the top of a tree, and for the place of the users who have no role. */
export const NOWHERE = '';

/** A tree as a draft leaves it, with only what can be moved. */
export const DraftTree = t.type({
  kind: TreeKind,
  nodes: list(TreeNode),
  /** What the draft does to a node, or to a user in it. */
  marks: list(t.type({ node: t.string, user: nullable(t.string), text: t.string })),
  /** The users who must keep a role. */
  needRole: list(t.string),
  /** The index of the first command that is refused. The tree has those before it. */
  refused: nullable(t.number),
});
export type DraftTree = t.TypeOf<typeof DraftTree>;

const Authored = t.type({ position: t.number, at: t.string, actor: nullable(t.string), reason: nullable(t.string) });
export type Authored = t.TypeOf<typeof Authored>;

export const Written = t.type({ status: t.keyof({ committed: null, unchanged: null }), position: t.number });
export type Written = t.TypeOf<typeof Written>;

/** What was written after the position of a draft. */
export const Since = t.type({
  /** The draft's. */
  id: t.string,
  /** The last few commits, the newest first. */
  commits: list(Authored),
  /** How many of their commands clash with the draft, and the first few. Those on the very same thing lead. */
  clashing: t.number,
  clashes: list(t.type({ ...Authored.props, theirs: t.string, ours: t.string, isSameThing: t.boolean })),
  /** Where the draft itself is in the log, if it is. */
  written: nullable(Written),
});
export type Since = t.TypeOf<typeof Since>;

/** Every finding, with the position that it holds at. `user` and `record` are set where it is about one. */
export const Advice = t.type({
  position: t.number,
  findings: list(
    t.type({
      code: t.string,
      severity: t.keyof({ high: null, medium: null, low: null }),
      name: t.string,
      message: t.string,
      fix: t.string,
      /** What access the fix takes away. */
      loss: nullable(t.string),
      commands: list(Command),
      /** The commands in words. */
      step: t.string,
      user: nullable(t.string),
      record: nullable(t.string),
    }),
  ),
});
export type Advice = t.TypeOf<typeof Advice>;

/** Every finding. One may have a command for each of a million records, so those are only counted. */
export const Review = t.type({
  findings: list(
    t.type({
      ...ReviewFinding.props,
      title: t.string,
      commands: t.number,
      /** For a finding that has no commands: what would at least take all of the user's access away. */
      lockOut: nullable(t.type({ step: t.string, command: Command })),
    }),
  ),
  gaps: Gaps,
  warnings: list(t.string),
});
export type Review = t.TypeOf<typeof Review>;

export const Remedy = list(Command);
