import type { Org } from '../../domain/org';
import { type Both, Divergence, type Filter, type View } from '../../projections';
import { QueryError } from '../errors';
import type { Engine } from '../log/engine';
import { Outcome } from '../planning/outcome';
import { positionAt } from '../queries/points';
import { findEach, findObject, findRecord, findUser } from '../queries/subjects';
import type { AnyOf, DiffQuery, Scope } from '../questions';
import { Outline } from '../replication/staging/outline';

/** Something that only one side knows can be asked about too. */
const filterOfEither = ([before, after]: Both<View>, { user, record, object }: Scope): Filter => {
  const inEither = (given: AnyOf | undefined, find: (org: Org, text: string) => string): string[] | undefined =>
    findEach(given, (text) => {
      try {
        return find(after.org, text);
      } catch (error) {
        if (!(error instanceof QueryError)) throw error;
        return find(before.org, text);
      }
    });
  return {
    users: inEither(user, (org, text) => findUser(org, text).id),
    objects: inEither(object, findObject),
    records: inEither(record, (org, text) => findRecord(org, text, true)),
  };
};

/** The positions of a log between which a diff lies, if its earlier point is in the later one's past. */
export const spanOf = (engine: Engine, query: DiffQuery, against?: Engine): readonly [number, number] | undefined => {
  const { from, to, shared } = pointsOf(engine, query, against);
  return from <= shared && from <= to ? [from, to] : undefined;
};

const pointsOf = (engine: Engine, query: DiffQuery, against?: Engine): Record<'from' | 'to' | 'shared', number> => ({
  to: positionAt(engine, query.to),
  from: against ? positionAt(against, query.from) : positionAt(engine, query.from ?? 0),
  shared: against ? Outline.ofEngine(engine).sharedWith(Outline.ofEngine(against)) : engine.position,
});

/** How access differs between two points of a log, or between a point of another log and one of this. */
export const diff = (engine: Engine, query: DiffQuery = {}, against?: Engine): Outcome => {
  const { kernel } = engine;
  const { from, to, shared } = pointsOf(engine, query, against);
  const earlier = against && from > shared ? against.kernel : kernel;
  const views = [earlier.view(from), kernel.view(to)] as const;
  if (from <= shared && from <= to) return Outcome.between(from, views, query);
  const common = Math.min(shared, from, to);
  const starts = [earlier.view(common), kernel.view(common)] as const;
  return new Outcome(from, new Divergence(views, starts, filterOfEither(views, query)), query.names);
};
