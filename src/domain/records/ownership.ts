import * as E from 'fp-ts/Either';
import { pipe } from 'fp-ts/function';
import type { CommandOf } from '../commands';
import { isTrue } from '../criteria/matching';
import { allowed, type Check, type Decision, refuseIf } from '../decision';
import type { Event } from '../events';
import { IS_CLOSED } from '../fields-read';
import type { SharedRecord } from '../model';
import type { Org } from '../org';
import type { Principal } from '../principal';
import { aPrincipal, aRecord, refuseOutsider, userBehind } from '../references';
import { chainsOf, checkPortalOwner } from '../users/portal-accounts';
import { unshared } from './sharing';

const NEVER_IN_A_QUEUE = ['Account', 'Contact', 'Opportunity'];

export const checkOwner = (org: Org, object: string, owner: Principal): Check => {
  const known = aPrincipal(org, owner);
  if (E.isLeft(known)) return known;
  if (!owner.startsWith('queue:')) return object === 'Account' ? refuseOutsider(org, owner, 'own an Account') : allowed;
  return refuseIf(
    NEVER_IN_A_QUEUE.includes(object),
    'not-allowed',
    () => `a queue cannot own a record of the object ${object}`,
  );
};

const checkTransfer = (org: Org, { id, object }: SharedRecord, owner: Principal): Check =>
  pipe(
    checkOwner(org, object, owner),
    E.tap(() => refuseIf(userBehind(org, owner)?.active === false, 'not-allowed', () => `${owner} is inactive`)),
    E.tap(() => (chainsOf(org, id).length > 0 ? checkPortalOwner(org, id, owner) : allowed)),
  );

const transferred = (org: Org, record: SharedRecord, { owner, keepTeam }: CommandOf<'TransferRecord'>): Event[] => [
  ...org
    .sharesOf(record.id)
    .filter(({ cause, reason }) => (cause === 'Team' ? !keepTeam : reason === null))
    .map((share) => unshared(record.id, share)),
  { type: 'RecordOwnerChanged', id: record.id, from: record.owner, to: owner },
];

export const isClosed = (org: Org, id: string): boolean =>
  org.record(id)?.object === 'Opportunity' && isTrue(org.fieldsOf(id), IS_CLOSED);

/** Whether a child that has its parent's owner moves with it. `open` is as in Salesforce: contacts and open opportunities. */
export const goesAlong = (
  object: string,
  closed: boolean,
  withChildren: CommandOf<'TransferRecord'>['withChildren'],
): boolean =>
  withChildren === 'open' ? object === 'Contact' || (object === 'Opportunity' && !closed) : withChildren === true;

export const transferRecord = (org: Org, command: CommandOf<'TransferRecord'>): Decision =>
  pipe(
    aRecord(org, command.id),
    E.flatMap((record): Decision => {
      if (record.owner === command.owner) return E.right([]);
      const children = command.withChildren ? org.childrenOf(record.id) : [];
      const moving = [
        record,
        ...children.filter(
          (child) =>
            child.owner === record.owner &&
            goesAlong(child.object, command.withChildren === 'open' && isClosed(org, child.id), command.withChildren),
        ),
      ];
      return pipe(
        checkTransfer(org, record, command.owner),
        E.map(() => moving.flatMap((each) => transferred(org, each, command))),
      );
    }),
  );
