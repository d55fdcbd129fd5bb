import { RANK } from '../../domain/level';
import { BY_CLASS, BY_KIND, type Expression, NOTHING, type Visitor } from './expression';
import type { GrantCache, GrantSet } from './grants';
import type { Revision } from './revision';
import { type AccessRule, compile } from './source';

/** The evaluator for one user. It is the hot path, so it allocates nothing once the grants that it reads are cached. */
export class Check implements Visitor {
  readonly ranksOnly = true;
  floor = 0;
  private user = 0;
  private byClassOnly = false;
  /** By the number of a kind of record. */
  private readonly expressions: (Expression | undefined)[] = [];

  constructor(
    private readonly revision: Revision,
    private readonly rule: AccessRule,
  ) {}

  /** None if there is no such record. */
  rank(user: number, record: number): number {
    const shareClass = this.revision.classOf(record);
    this.byClassOnly = false;
    return shareClass && this.start(user, record, shareClass);
  }

  /** A rank that the user has on every record of a class, if not more. */
  rankByClass(user: number, shareClass: number): number {
    this.byClassOnly = true;
    return this.start(user, 0, shareClass);
  }

  /** The user's rank by one part of the rule, as compiled for the record's kind. */
  rankBy(expression: Expression, user: number, record: number): number {
    [this.user, this.byClassOnly] = [user, false];
    return this.evaluate(expression, record, this.revision.classOf(record), RANK.None);
  }

  add(set: GrantSet): void {
    this.floor = set.rankOf(this.user, this.floor);
  }

  take(cache: GrantCache, key: number): void {
    this.floor = cache.rankOf(key, this.user, this.floor);
  }

  private start(user: number, record: number, shareClass: number): number {
    const { indexes, structure } = this.revision;
    const kind = indexes.classes.kindOf(shareClass);
    const expression = (this.expressions[kind] ??= compile(this.rule, structure.kindOfClass(shareClass)));
    this.user = user;
    return this.evaluate(expression, record, shareClass, RANK.None);
  }

  /** The expression's rank, or `floor` if that is higher. A last part is a turn of the loop, as parents can go deep. */
  private evaluate(expression: Expression, record: number, shareClass: number, floor: number): number {
    while (expression.top > floor) {
      switch (expression.op) {
        case 'grants':
          if (this.byClassOnly && expression.keys !== BY_CLASS && expression.keys !== BY_KIND) return floor;
          this.floor = floor;
          expression.keys(this.revision, record, shareClass, this, expression.cache);
          return this.floor;
        case 'highest': {
          const last = expression.of.length - 1;
          for (let index = 0; index < last && floor < expression.top; index++)
            floor = this.evaluate(expression.of[index] ?? NOTHING, record, shareClass, floor);
          expression = expression.of[last] ?? NOTHING;
          break;
        }
        case 'lowest': {
          let rank: number = RANK.All;
          for (let index = 0; index < expression.of.length && rank > floor; index++)
            rank = Math.min(rank, this.evaluate(expression.of[index] ?? NOTHING, record, shareClass, floor));
          return rank;
        }
        case 'through': {
          record = this.byClassOnly ? 0 : expression.target(this.revision, record);
          shareClass = record && this.revision.classOf(record);
          if (!shareClass) return floor;
          const { editors } = expression;
          expression = expression.there(this.revision.structure.kindOfClass(shareClass));
          if (floor >= RANK.Edit || !editors?.present.has(this.user)) break;
          const rank = this.evaluate(expression, record, shareClass, RANK.None);
          return rank === RANK.Read ? RANK.Edit : Math.max(rank, floor);
        }
      }
    }
    return floor;
  }
}
