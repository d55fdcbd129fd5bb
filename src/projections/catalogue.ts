import type { Facts } from '../domain/facts';
import { type AccountChild, isAccountChild } from '../domain/level';
import { hasRows } from './explicit-shares/explicit-rows';
import type { ShareClass } from './explicit-shares/share-classes';
import type { Bundle, Row } from './grounds';
import { Crowds } from './implicit-shares/crowds';
import { memo, numberedMemo } from './memo';
import type { Structure } from './structure';
import type { RecordIndexes } from './view';

/** What holds for every record of an object. */
export interface ObjectEntry {
  readonly id: string;
  readonly hasRows: boolean;
  readonly isAccount: boolean;
  readonly isContact: boolean;
  readonly isMapped: boolean;
  readonly byDefault: Bundle;
  readonly byPermission: Bundle;
  /** The rows of a manual share or team seat, by the share's number. */
  readonly ofShare: (share: number) => Bundle<Row>;
  /** For an account child, what it gets from a bundle of its account's rows. */
  readonly ofAccountRows: ((rows: Bundle<Row>) => Bundle<Row>) | undefined;
}

/** What holds for every record of a class. */
export interface ClassEntry {
  readonly shareClass: ShareClass;
  readonly object: ObjectEntry;
  readonly seenByRules: boolean;
  readonly explicit: Bundle<Row>;
  readonly implicit: Bundle<Row>;
}

/** A structure's bundles by the numbers that records hold, so that a check reaches each with one read of an array. */
export class Catalogue {
  private readonly facts: Facts = this.structure.org.facts;

  readonly ofClass = numberedMemo((number): ClassEntry => {
    const { explicit, implicit } = this.structure;
    const shareClass = this.indexes.classes.get(number);
    return {
      shareClass,
      object: this.ofObject(shareClass.object),
      seenByRules: shareClass.basis !== null,
      explicit: explicit.ofClass(shareClass),
      implicit: implicit.ofOwner(shareClass),
    };
  });

  readonly ofTerritory = numberedMemo((number) =>
    this.structure.explicit.ofTerritory(this.facts.territories.idOf(number)),
  );
  readonly ofAssignment = numberedMemo((number) =>
    this.structure.explicit.ofAssignment(this.facts.territories.idOf(number)),
  );
  readonly ofChildClass = numberedMemo((number) =>
    this.structure.implicit.ofChildClass(this.indexes.classes.get(number)),
  );
  readonly ofChildGrantee = numberedMemo((number) =>
    this.structure.implicit.ofChildGrantee(this.indexes.children.grantees.get(number)),
  );

  readonly crowds = new Crowds();

  private readonly ofObject = memo((id: string): ObjectEntry => {
    const { org, explicit, implicit, objects, sharingSets } = this.structure;
    const child: AccountChild | undefined = isAccountChild(id) ? id : undefined;
    return {
      id,
      hasRows: hasRows(org, id),
      isAccount: id === 'Account',
      isContact: id === 'Contact',
      isMapped: sharingSets.maps(id),
      byDefault: objects.ofDefault(id),
      byPermission: objects.ofPermissions(id),
      ofShare: numberedMemo((share) => explicit.ofShare(id)(this.facts.shares.shares.get(share))),
      ofAccountRows: child && implicit.ofAccountRows(child),
    };
  });

  constructor(
    private readonly structure: Structure,
    private readonly indexes: RecordIndexes,
  ) {}
}
