// The columns that an import reads. A pull asks only for those that the org has.

const CHILD_LEVELS = 'CaseAccessLevel ContactAccessLevel OpportunityAccessLevel';
const MODIFIED = 'LastModifiedDate LastModifiedById';
const CREATED = 'CreatedDate CreatedById';

const words = (text: string): string[] => text.trim().split(/\s+/);
const columnsByTable = (tables: Record<string, string>): ReadonlyMap<string, readonly string[]> =>
  new Map(Object.entries(tables).map(([table, columns]) => [table, words(columns)]));

/** Every org has these, so a user to whom one is not shown lacks a permission. */
export const CORE = columnsByTable({
  UserRole: `Id DeveloperName Name ParentRoleId CaseAccessForAccountOwner ContactAccessForAccountOwner
    OpportunityAccessForAccountOwner PortalType PortalAccountId PortalRole`,
  Group: 'Id DeveloperName Name Type RelatedId DoesIncludeBosses',
  GroupMember: 'Id GroupId UserOrGroupId SystemModstamp',
  UserLogin: 'Id UserId IsFrozen',
  Profile: 'Id Name',
  PermissionSet: `Id Name Label NamespacePrefix ProfileId PermissionSetGroupId HasActivationRequired
    PermissionsViewAllData PermissionsModifyAllData`,
  ObjectPermissions: `ParentId SobjectType PermissionsRead PermissionsEdit PermissionsDelete PermissionsViewAllRecords
    PermissionsModifyAllRecords`,
  PermissionSetAssignment:
    'Id AssigneeId PermissionSetId PermissionSetGroupId ExpirationDate IsActive IsRevoked SystemModstamp',
  RecordType: 'Id Name SobjectType SystemModstamp',
});

/** These come with a feature. */
export const OPTIONAL = columnsByTable({
  CustomPermission: 'Id DeveloperName NamespacePrefix',
  PermissionSetGroup: 'Id DeveloperName MasterLabel NamespacePrefix',
  PermissionSetGroupComponent: 'PermissionSetGroupId PermissionSetId',
  Territory2Model: 'Id DeveloperName State',
  Territory2: `Id DeveloperName Name ParentTerritory2Id Territory2ModelId Territory2TypeId
    AccountAccessLevel ${CHILD_LEVELS}`,
  UserTerritory2Association: 'Id UserId Territory2Id IsActive',
});

export const ENTITY_ACCESS = words('ParentId SetupEntityId');

export const USER = words(`Id Name Username Email CommunityNickname IsActive UserType UserRoleId ProfileId ManagerId
  AccountId ContactId ${CREATED}`);

const LINKS: Partial<Record<string, Record<string, string>>> = {
  Account: {
    AccountTeamMember: `Id AccountId UserId AccountAccessLevel ${CHILD_LEVELS} ${MODIFIED}`,
    ObjectTerritory2Association: 'Id ObjectId Territory2Id',
  },
  Contact: { AccountContactRelation: 'Id AccountId ContactId IsDirect' },
  Opportunity: { OpportunityTeamMember: `Id OpportunityId UserId OpportunityAccessLevel ${MODIFIED}` },
  Case: { CaseTeamMember: `Id ParentId MemberId TeamRoleId ${CREATED}`, CaseTeamRole: 'Id Name AccessLevel' },
};

const isCustom = (object: string): boolean => object.endsWith('__c');
const companion = (object: string, suffix: string): string => object.replace(/(?<=__)c$/, '') + suffix;

/** The tables of what hangs on an object's records. One that follows its parent has no shares. */
export function linksOf(object: string, hasShares: boolean): ReadonlyMap<string, readonly string[]> {
  const own = isCustom(object) ? '' : `${object}Id ${object}AccessLevel ${object === 'Account' ? CHILD_LEVELS : ''}`;
  const shares = `Id ${own} ParentId AccessLevel UserOrGroupId RowCause ${MODIFIED}`;
  return columnsByTable({ ...(hasShares && { [companion(object, 'Share')]: shares }), ...LINKS[object] });
}

/** The fields that the model itself reads. */
const BUILT_IN: Partial<Record<string, string>> = { Case: 'CaseNumber ContactId', Opportunity: 'IsPrivate IsClosed' };

export const recordColumns = (object: string): string[] =>
  words(`Id ${object === 'Case' ? '' : 'Name'} OwnerId ${CREATED} ${BUILT_IN[object] ?? ''}`);

export const historyOf = (object: string): { table: string; columns: string[] } => ({
  table: object === 'Opportunity' ? 'OpportunityFieldHistory' : companion(object, 'History'),
  columns: words(`${isCustom(object) ? '' : `${object}Id`} ParentId Field DataType OldValue NewValue ${CREATED}`),
});

export const TRAIL = words(`Action Display ${CREATED}`);
export const TERRITORY_LOG = words('UserId Territory2Id StartDate EndDate');
