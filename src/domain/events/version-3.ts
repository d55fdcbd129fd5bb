import * as t from 'io-ts';
import { oneOf } from '../codecs/primitives';
import { event, exact, optional } from './schema';

// It adds the Ids by which Salesforce knows what was imported.

const text = t.string;

const table = oneOf({
  ...{ UserRole: null, Group: null, Territory2: null, Territory2Type: null, Territory2Model: null },
  ...{ Profile: null, PermissionSet: null, PermissionSetGroup: null, RecordType: null, CaseTeamRole: null },
  ...{ GroupMember: null, PermissionSetAssignment: null, UserLogin: null },
  ...{ Share: null, TeamMember: null, ObjectTerritory2Association: null, AccountContactRelation: null },
  ...{ ModelName: null, ParentField: null, MadeUpName: null },
});

export const VERSION_3 = {
  /** Each row's Ids replace those that it had, and lapse when what it names is deleted. */
  IdsNoted: event('IdsNoted', {
    table,
    rows: t.readonlyArray(exact({ of: text, to: optional(text), reason: optional(text), ids: t.readonlyArray(text) })),
  }),
};
