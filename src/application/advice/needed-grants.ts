import { type AccountChild, isAccountChild, RANK } from '../../domain/level';
import type { Audience, Ground, Row } from '../../projections/grounds';
import { accountOf } from '../../projections/implicit-shares/child-counts';
import type { View } from '../../projections/view';
import { Cover } from './cover';

/** A rule or a manual share, as a key. */
export type Grant = string;

export const ruleGrant = (rule: string): Grant => `rule ${rule}`;
export const shareGrant = (record: number, to: string | null, reason: string | null): Grant =>
  JSON.stringify([record, to, reason]);

/** A ground, and the one grant that it would go with, if there is one. */
interface Support {
  readonly audience: Audience;
  readonly rank: number;
  readonly grant: Grant | null;
  readonly isPermission?: boolean;
}

type GrantedRow = Support & Pick<Row, 'childAccess'>;

/** An implicit row does not say which grant it came from, so those that can come from one are derived here again. */
const isDerived = ({ cause, source }: Ground): boolean =>
  cause === 'ImplicitParent' || (cause === 'ImplicitChild' && (source === 'Rule' || source === 'Manual'));

/**
 * Finds the grants that give somebody a level that they would otherwise lack, in one pass over the records. A grant is
 * weighed only until the first record on which it is needed, so most records are passed after a look at their rows.
 */
class Weighing {
  readonly needed = new Set<Grant>();
  private readonly cover = new Cover();

  constructor(private readonly view: View) {}

  /** A record, and if it is an account, the children that share through it. */
  family(record: number): void {
    const { facts, at } = this.view.org;
    const rows = this.rowsOf(record);
    const isAccount = facts.records.objectOf(record) === 'Account';
    const fromChildren = new Map<Audience, Support>();
    const controlled: number[] = [];
    for (const child of isAccount ? facts.records.parents.members(record, at) : []) {
      const object = facts.records.objectOf(child);
      if (!isAccountChild(object)) continue;
      if (this.view.controller(child)) controlled.push(child);
      else for (const row of this.child(child, object, rows)) addParentRow(fromChildren, row);
    }
    const granted = [...rows, ...fromChildren.values()];
    if (!granted.some(this.isOpen)) return;
    const supports = [...granted, ...this.otherGrounds(record)];
    this.weigh(supports);
    // A controlled record follows its parent, and so needs no look, but for this: a contact ignores permissions on it.
    const inherited = supports.filter(({ isPermission }) => !isPermission);
    if (inherited.length === supports.length) return;
    for (const contact of controlled) this.weigh([...inherited, ...this.otherGrounds(contact)]);
  }

  private child(child: number, object: AccountChild, accountRows: readonly GrantedRow[]): GrantedRow[] {
    const rows = this.rowsOf(child);
    const granted: Support[] = [...rows];
    for (const { audience, grant, childAccess } of accountRows) {
      const rank = RANK[childAccess[object] ?? 'None'];
      if (grant !== null && rank > 0) granted.push({ audience, rank, grant });
    }
    if (granted.some(this.isOpen)) this.weigh([...granted, ...this.otherGrounds(child)]);
    return rows;
  }

  private readonly isOpen = ({ grant }: Support): boolean => grant !== null && !this.needed.has(grant);

  private weigh(supports: Support[]): void {
    supports.sort((a, b) => b.audience.users.size - a.audience.users.size);
    for (const { audience, rank, grant } of supports) {
      if (grant === null || this.needed.has(grant)) continue;
      const others = supports.filter((other) => other.rank >= rank && other.grant !== grant);
      if (
        !this.cover.isCovered(
          audience.users,
          others.map((other) => other.audience.users),
        )
      )
        this.needed.add(grant);
    }
  }

  private rowsOf(record: number): GrantedRow[] {
    const rows: GrantedRow[] = [];
    for (const { grounds } of this.view.explicitRows(record)) {
      for (const { audience, rank, cause, principal, source, childAccess } of grounds) {
        const manual = cause === 'Manual' ? shareGrant(record, principal, source) : null;
        rows.push({ audience, rank, childAccess, grant: cause === 'Rule' ? ruleGrant(source ?? '') : manual });
      }
    }
    return rows;
  }

  /** The grounds on a record that no grant has a part in. */
  private otherGrounds(record: number): Support[] {
    const supports: Support[] = [];
    for (const { grounds } of this.view.ownGrounds(record)) {
      for (const ground of grounds) {
        const { audience, rank, cause } = ground;
        if (cause === 'Rule' || cause === 'Manual' || isDerived(ground)) continue;
        supports.push({ audience, rank, grant: null, isPermission: cause === 'Permission' });
      }
    }
    return supports;
  }
}

/** A parent row that two grants stand behind outlasts either. */
const addParentRow = (rows: Map<Audience, Support>, { audience, grant }: Support): void => {
  const known = rows.get(audience);
  if (!known) rows.set(audience, { audience, rank: RANK.Read, grant });
  else if (known.grant !== null && known.grant !== grant) rows.set(audience, { ...known, grant: null });
};

export const neededGrants = (view: View): ReadonlySet<Grant> => {
  const weighing = new Weighing(view);
  for (const record of view.org.facts.records.all(view.org.at))
    if (!accountOf(view.org, record)) weighing.family(record);
  return weighing.needed;
};
