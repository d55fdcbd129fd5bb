import { type Level, RANK } from '../../domain/level';
import type { Check } from '../answers';
import type { Engine } from '../log/engine';
import { lengthened } from '../long-id';
import type { AsOf, FilterQuery, Point } from '../questions';
import { positionAt, viewAt, viewFor } from './points';
import { findRecord, findUser } from './subjects';

/** A user's level on a record, and why. */
export const check = (engine: Engine, userText: string, recordText: string, { at }: AsOf = {}): Check => {
  const position = positionAt(engine, at);
  const view = viewFor(engine, { user: userText, record: recordText, at });
  const [user, record] = [findUser(view.org, userText).id, findRecord(view.org, recordText)];
  const [reasons, limits, gaps] = [
    view.stories(user, record),
    view.limits(user, record),
    view.gaps({ records: [record] }),
  ];
  return { user, record, level: view.level(user, record), position, reasons, limits, gaps };
};

/** The level alone, for guarding a request: it takes ids only, and whatever does not exist has None. */
export const level = (engine: Engine, user: string, record: string, at?: Point): Level =>
  viewAt(engine, at).level(user, record, lengthened);

/** Those of some records on which a user has a level, in the order given. As for `level`, what does not exist has None. */
export const filter = (
  engine: Engine,
  user: string,
  records: readonly string[],
  { min = 'Read', at }: FilterQuery = {},
): string[] => {
  const view = viewAt(engine, at);
  return records.filter((record) => RANK[view.level(user, record, lengthened)] >= RANK[min]);
};
