import type { UntoldReason } from '../../projections';
import type { Explanation, Path } from '../answers';
import type { Engine } from '../log/engine';
import type { AsOf } from '../questions';
import { describeRecord, describeUser } from './names';
import { positionAt, viewFor } from './points';
import { findRecord, findUser } from './subjects';

export type PairQuery = AsOf & { readonly user: string; readonly record: string };

export const pathOf = ({ level, story, picture }: UntoldReason): Path => ({ level, story: story(), ...picture() });

/** A check, with whatever `draw` makes of its reasons. */
export const explainBy = <P>(
  engine: Engine,
  query: PairQuery,
  draw: (reasons: UntoldReason[]) => P,
): Omit<Explanation, 'paths'> & { readonly paths: P } => {
  const position = positionAt(engine, query.at);
  const view = viewFor(engine, query);
  const [user, record] = [findUser(view.org, query.user), findRecord(view.org, query.record)];
  return {
    user: describeUser(view.org, user),
    active: user.active,
    record: describeRecord(view.org, record),
    level: view.level(user.id, record),
    position,
    paths: draw(view.untoldReasons(user.id, record)),
    frozen: user.frozen,
    limits: view.limits(user.id, record),
    gaps: view.gaps({ records: [record] }),
  };
};

/** A check, with each reason as a path to draw. */
export const explain = (engine: Engine, query: PairQuery): Explanation =>
  explainBy(engine, query, (reasons) => reasons.map(pathOf));
