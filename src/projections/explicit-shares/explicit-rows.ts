import type { Rule, Share } from '../../domain/model';
import type { Org } from '../../domain/org';
import type { Principal } from '../../domain/principal';
import { userBehind } from '../../domain/references';
import type { Audiences } from '../audiences';
import { Bundle, NO_ROWS, type Row } from '../grounds';
import { directPrincipals } from '../group-membership/containment';
import { Maintained } from '../maintained';
import { memo, weakMemo } from '../memo';
import type { ShareClass } from './share-classes';

export const hasRows = (org: Org, object: string): boolean => {
  const sharing = org.object(object)?.default;
  return sharing !== undefined && sharing !== 'ControlledByParent';
};

/** The explicit share table, factored: the rows that each class, share and territory stands for. */
export class ExplicitRows {
  readonly rules: Maintained;

  readonly ofClass = weakMemo((shareClass: ShareClass) => this.classRows(shareClass));

  readonly ofShare = memo((object: string) =>
    weakMemo(({ to, reason, ...grant }: Share) => {
      return new Bundle([this.audiences.row({ ...grant, principal: to, source: reason, bosses: this.bosses(object) })]);
    }),
  );

  readonly ofTerritory = memo((id: string) => {
    const territory = this.org.territory(id);
    if (!territory) return NO_ROWS;
    return new Bundle([
      this.audiences.row({ ...territory, principal: `territory:${id}`, cause: 'Territory', bosses: true }),
    ]);
  });

  /** The `Rule` rows of an account that the rules saw in this territory. */
  readonly ofAssignment = memo((territory: string) => {
    const { org } = this.rules;
    const sources = [
      `territory:${territory}`,
      ...org.territoryAndAbove(territory).map((id) => `territoryAndSubordinates:${id}`),
    ];
    return new Bundle(this.ruleRows(sources.flatMap((source) => org.facts.rulesByAssignedTo(source, org.at))));
  });

  private readonly rulesForOwner = memo((owner: Principal) => {
    const { org } = this.rules;
    const user = userBehind(org, owner);
    // `ownedBy: queue:Q` means the queue's own records, not those of its members.
    const sources = user
      ? [...directPrincipals(org, [user])].filter((source) => !source.startsWith('queue:'))
      : [owner];
    return sources.flatMap((source) => org.facts.rulesByOwnedBy(source, org.at));
  });

  constructor(
    private readonly org: Org,
    private readonly audiences: Audiences,
  ) {
    this.rules = new Maintained(org, org.globals.rulesFrozenAt);
  }

  private classRows({ object, owner, basis }: ShareClass): Bundle<Row> {
    if (!hasRows(this.org, object)) return NO_ROWS;
    const role = userBehind(this.org, owner)?.role;
    const childAccess = role == null ? {} : this.org.role(role)?.childAccess;
    const { org } = this.rules;
    const rules = basis
      ? [...this.rulesForOwner(basis.owner), ...basis.criteria.flatMap((id) => org.rule(id) ?? [])]
      : [];
    return new Bundle([
      this.audiences.row({ principal: owner, level: 'All', cause: 'Owner', bosses: this.bosses(object), childAccess }),
      ...this.ruleRows(hasRows(org, object) ? rules.filter((rule) => rule.object === object) : []),
    ]);
  }

  private ruleRows(rules: readonly Rule[]): Row[] {
    return rules
      .filter(({ to }) => this.rules.survives(to))
      .map(({ id, object, to, level, childAccess }) =>
        this.audiences.row({
          principal: to,
          level,
          cause: 'Rule',
          source: id,
          bosses: this.bosses(object),
          childAccess,
        }),
      );
  }

  private bosses(object: string): boolean {
    return this.org.object(object)?.hierarchy === true;
  }
}
