import { csv, Files, sfId, xml } from '../files';

const CHILDREN = ['Contact', 'Opportunity', 'Case'];
const USER_TYPES = {
  internal: 'Standard',
  partner: 'PowerPartner',
  customer: 'CustomerSuccess',
  highVolume: 'CspLitePortal',
  guest: 'Guest',
};
const EVERYONE = {
  allInternalUsers: 'Organization',
  allPartnerUsers: 'PRMOrganization',
  allCustomerPortalUsers: 'AllCustomerPortal',
};

const split = (principal: string) => [principal.replace(/:.*/, ''), principal.replace(/^[^:]*:?/, '')];
const levels = (childAccess) => CHILDREN.map((child) => childAccess?.[child]);
const levelColumns = (suffix = 'AccessLevel') => CHILDREN.map((child) => child + suffix).join(' ');

/** A drawn organisation as Salesforce would export it. `derived` are share rows to add to the manual ones. */
export function exportOf(org, derived = []): Files {
  const serials = new Map<string, string>();
  const idOf = (prefix: string, name: string) => {
    if (!serials.has(prefix + name)) serials.set(prefix + name, sfId(prefix, serials.size + 1));
    return serials.get(prefix + name);
  };
  const named = new Set<string>();
  const grantee = (principal: string) => {
    if (principal.startsWith('user:')) return principal.slice(5);
    named.add(principal);
    return idOf('00G', principal);
  };
  const objectOf = (record: string) => org.records.find(({ id }) => id === record).object;
  const files: Files = { ...metadataOf(org, idOf), ...peopleOf(org, idOf), ...permissionsOf(org, idOf) };

  const shares = [...org.shares.map((it) => ({ ...it, cause: it.reason ?? 'Manual' })), ...derived];
  for (const { id: object } of org.objects) {
    const isCustom = object.endsWith('__c');
    const parent = { Note__c: 'Loan__c', Account: 'ParentId', Loan__c: 'Unused__c' }[object] ?? 'AccountId';
    files[`${object}.csv`] = csv(
      `Id OwnerId ${parent} Size__c Hot__c Tag__c Borrower__c Client__c ContactId IsPrivate`,
      ...org.records
        .filter((it) => it.object === object)
        .map((it) => [it.id, it.owner && grantee(it.owner), it.parent, ...Object.values(it.fields)]),
    );
    const head = isCustom ? 'ParentId AccessLevel' : `${object}Id ${object}AccessLevel`;
    const tail = object === 'Account' ? ` ${levelColumns()}` : '';
    const row = (it, ...rest) => [it.record, it.level, ...rest, ...(tail ? levels(it.childAccess) : [])];
    const on = (grants) => grants.filter((it) => objectOf(it.record) === object);
    files[`${object.replace(/__c$/, '__')}Share.csv`] = csv(
      `${head} UserOrGroupId RowCause${tail}`,
      ...on(shares).map((it) => row(it, grantee(it.to), it.cause)),
    );
    if (!/Account|Opportunity/.test(object)) continue;
    files[`${object}TeamMember.csv`] = csv(`${head} UserId${tail}`, ...on(org.teams).map((it) => row(it, it.user)));
  }

  files['CaseTeamRole.csv'] = csv('Id AccessLevel', ...['Read', 'Edit'].map((level) => [idOf('0B7', level), level]));
  // A later seat of a user replaces an earlier one.
  const seats = new Map<string, unknown[]>(
    org.teams
      .filter((it) => objectOf(it.record) === 'Case')
      .map((it) => [it.record + it.user, [it.record, it.user, idOf('0B7', it.level)]]),
  );
  files['CaseTeamMember.csv'] = csv('ParentId MemberId TeamRoleId', ...seats.values());
  files['AccountContactRelation.csv'] = csv(
    'ContactId AccountId',
    ...org.relations.map((it) => [it.contact, it.account]),
  );

  const inTerritory = ({ group }) => group.startsWith('territory:');
  files['GroupMember.csv'] = csv(
    'GroupId UserOrGroupId',
    ...org.members.filter((it) => !inTerritory(it)).map((it) => [grantee(it.group), grantee(it.member)]),
  );
  files['UserTerritory2Association.csv'] = csv(
    'UserId Territory2Id',
    ...org.members.filter(inTerritory).map((it) => [grantee(it.member), idOf('0MI', split(it.group)[1])]),
  );
  files['ObjectTerritory2Association.csv'] = csv(
    'ObjectId Territory2Id',
    ...org.assignments.map((it) => [it.account, idOf('0MI', it.territory)]),
  );
  files['Group.csv'] = csv(
    'Id Type RelatedId DeveloperName DoesIncludeBosses',
    ...org.groups.map((it) => [idOf('00G', `group:${it.id}`), 'Regular', '', it.id, it.includeBosses]),
    ...org.queues.map((it) => [idOf('00G', `queue:${it.id}`), 'Queue', '', it.id, it.includeBosses]),
    ...[...named]
      .filter((principal) => !/^(group|queue):/.test(principal))
      .map((principal) => {
        const [kind, id] = split(principal);
        const type = EVERYONE[kind] ?? kind[0].toUpperCase() + kind.slice(1);
        return [idOf('00G', principal), type, id && idOf(kind.startsWith('role') ? '00E' : '0MI', id), '', true];
      }),
  );
  return files;
}

const portalRoleName = (id: string) => id.replaceAll('/', '');

function peopleOf(org, idOf): Files {
  const chains = new Set<string>(org.users.filter((it) => it.portalLevel).map((it) => `${it.account}/${it.kind}`));
  const roleOf = (user) => (user.portalLevel ? `${user.account}/${user.kind}/${user.portalLevel}` : user.role);
  return {
    'UserRole.csv': csv(
      `Id DeveloperName ParentRoleId PortalType PortalAccountId PortalRole ${levelColumns('AccessForAccountOwner')}`,
      ...org.roles
        .toReversed()
        .map((it) => [
          idOf('00E', it.id),
          it.id,
          it.parent && idOf('00E', it.parent),
          'None',
          '',
          '',
          ...levels(it.childAccess),
        ]),
      ...[...chains].flatMap((chain) =>
        ['Executive', 'Manager', 'User'].map((level) => {
          const [id, [account, kind]] = [`${chain}/${level}`, chain.split('/')];
          return [
            idOf('00E', id),
            portalRoleName(id),
            '',
            kind === 'partner' ? 'Partner' : 'CustomerPortal',
            account,
            level,
            ...levels({}),
          ];
        }),
      ),
    ),
    'Territory2.csv': csv(
      `Id DeveloperName ParentTerritory2Id AccountAccessLevel ${levelColumns()}`,
      ...org.territories
        .toReversed()
        .map((it) => [
          idOf('0MI', it.id),
          it.id,
          it.parent && idOf('0MI', it.parent),
          it.level,
          ...levels(it.childAccess),
        ]),
    ),
    'User.csv': csv(
      'Id Name CommunityNickname IsActive UserType UserRoleId AccountId ContactId ProfileId Tag__c',
      ...org.users.map((it) => [
        it.id,
        it.name,
        it.name,
        it.active,
        it.system ? 'AutomatedProcess' : USER_TYPES[it.kind],
        roleOf(it) && idOf('00E', roleOf(it)),
        it.account,
        it.contact,
        idOf('00e', it.profile),
        it.fields.Tag__c,
      ]),
    ),
    'UserLogin.csv': csv('UserId IsFrozen', ...org.users.map((it) => [it.id, it.frozen])),
  };
}

const ABILITIES = ['read', 'edit', 'delete', 'viewAll', 'modifyAll'];

function permissionsOf(org, idOf): Files {
  const isProfile = ({ id }) => id.startsWith('Profile');
  const groups = org.sets.filter((it) => it.includes);
  const rows = (set: string, objects: Record<string, string[]> = {}) =>
    Object.entries(objects)
      .filter(([object]) => object !== '*')
      .map(([object, listed]) => [set, object, ...ABILITIES.map((ability) => listed.includes(ability))]);
  const overall = (it) => ['viewAll', 'modifyAll'].map((ability) => !!it.objects?.['*']?.includes(ability));
  const ELEMENTS = ['allowRead', 'allowEdit', 'allowDelete', 'viewAllRecords', 'modifyAllRecords'];
  const withCustom = org.sets
    .filter((it) => it.custom)
    .map((it) => [
      `permissionsets/${it.id}.permissionset`,
      xml('PermissionSet', {
        customPermissions: it.custom.map((name) => ({ name, enabled: true })),
        userPermissions: overall(it).map((enabled, at) => ({ name: ['ViewAllData', 'ModifyAllData'][at], enabled })),
        objectPermissions: rows('', it.objects ?? {}).map(([, object, ...flags]) => ({
          object,
          ...Object.fromEntries(flags.map((flag, at) => [ELEMENTS[at], flag])),
        })),
      }),
    ]);
  const given = org.sets.flatMap(({ id, custom = [] }) => custom.map((name) => [id, name]));
  return {
    ...Object.fromEntries(withCustom),
    'CustomPermission.csv': csv('Id DeveloperName', ...given.map(([, name]) => [idOf('0CP', name), name])),
    'SetupEntityAccess.csv': csv(
      'ParentId SetupEntityId',
      ...given.map(([id, name]) => [idOf('0PS', id), idOf('0CP', name)]),
    ),
    'Profile.csv': csv('Id Name', ...org.sets.filter(isProfile).map(({ id }) => [idOf('00e', id), id])),
    'PermissionSet.csv': csv(
      'Id Name ProfileId PermissionSetGroupId PermissionsViewAllData PermissionsModifyAllData',
      ...org.sets.map((it) => [
        idOf('0PS', it.id),
        ...(isProfile(it) ? [`X${idOf('00e', it.id)}`, idOf('00e', it.id)] : [it.id, '']),
        it.includes && idOf('0PG', it.id),
        ...overall(it),
      ]),
    ),
    'ObjectPermissions.csv': csv(
      'ParentId SobjectType PermissionsRead PermissionsEdit PermissionsDelete PermissionsViewAllRecords PermissionsModifyAllRecords',
      ...org.sets.flatMap((it) => [...rows(idOf('0PS', it.id), it.objects), ...rows(idOf('0QM', it.id), it.mutes)]),
    ),
    'PermissionSetGroupComponent.csv': csv(
      'PermissionSetGroupId PermissionSetId',
      ...groups.flatMap(({ id, includes }) =>
        [...includes.map((set) => idOf('0PS', set)), idOf('0QM', id)].map((part) => [idOf('0PG', id), part]),
      ),
    ),
    'PermissionSetAssignment.csv': csv(
      'AssigneeId PermissionSetId',
      ...org.users.flatMap((it) => [it.profile, ...it.sets].map((set) => [it.id, idOf('0PS', set)])),
    ),
  };
}

function metadataOf(org, idOf): Files {
  const files: Files = {};
  for (const { id, default: sharingModel, externalDefault, parent, editWithRead, secondParent } of org.objects) {
    const fields = [
      ...Object.entries({ Size__c: 'Number', Hot__c: 'Checkbox', Tag__c: 'Text', Borrower__c: 'Lookup' }).map(
        ([fullName, type]) => ({ fullName, type }),
      ),
      ...(secondParent ? [master(secondParent.field, secondParent.object, secondParent.editWithRead, 1)] : []),
      ...(parent ? [master(parent, parent, editWithRead, 0)] : []),
    ];
    files[`objects/${id}.object`] = xml('CustomObject', {
      sharingModel,
      externalSharingModel: externalDefault,
      fields,
    });
    const rules = {};
    for (const rule of org.rules.filter(({ object }) => object === id)) {
      const kind = rule.ownedBy
        ? 'Owner'
        : rule.assignedTo
          ? 'Territory'
          : rule.to.startsWith('user:')
            ? 'Guest'
            : 'Criteria';
      (rules[`sharing${kind}Rules`] ??= []).push(ruleElement(rule, kind));
    }
    files[`sharingRules/${id}.sharingRules`] = xml('SharingRules', rules);
  }
  // With no file of a kind, nothing of that kind would be deleted.
  for (const { id, mappings } of [...org.sharingSets, { id: 'Unused', mappings: [] }]) {
    const accessMappings = mappings.map(({ object, user, record, level }) => ({
      object,
      accessLevel: level,
      userField: { account: 'Contact.Account', relatedAccounts: 'Contact.RelatedAccount' }[user] ?? lookups(user),
      objectField: lookups(record),
    }));
    files[`sharingSets/${id}.sharingSet`] = xml('SharingSet', {
      accessMappings,
      profiles: org.sets.some((set) => set.id === `Profile ${id}`) ? `profile ${id.toLowerCase()}` : undefined,
    });
  }
  for (const { id, object, when, keep } of [...org.restrictions, { id: 'Unused' }]) {
    const ids = { role: (it) => idOf('00E', it), profile: (it) => idOf('00e', it) };
    const userCriteria = when?.permission
      ? `$Permission.${when.permission} = ${when.held}`
      : when
        ? `$User.${formula(when.user)}='${ids[when.user](when.in[0]).slice(0, 15)}'`
        : '$User.IsActive=true';
    const value = keep?.user ? `$User.${formula(keep.user)}` : `'${keep?.in.map(quoted).join(', ')}'`;
    const rule = keep && { targetEntity: object, userCriteria, recordFilter: `${formula(keep.record)} = ${value}` };
    files[`restrictionRules/${id}.rule`] = xml('RestrictionRule', {
      active: !!keep,
      enforcementType: 'Restrict',
      ...rule,
    });
  }
  files['settings/Sharing.settings'] = xml('SharingSettings', { enablePortalUserCaseSharing: org.portalCaseAccess });
  return files;
}

const quoted = (value) => (/[,"]/.test(value) ? `"${value.replaceAll('"', '""')}"` : String(value));
const lookups = (path) =>
  [path]
    .flat()
    .map((name) => ({ id: 'Id', parent: 'Account', account: 'Account', contact: 'Contact' })[name] ?? name)
    .join('.');
const formula = (path) =>
  [path]
    .flat()
    .map((name) => ({ id: 'Id', role: 'UserRoleId', profile: 'ProfileId' })[name] ?? name)
    .join('.')
    .replace('OwnerId.', 'Owner:User.')
    .replace('__c.', '__r.');
const master = (fullName, referenceTo, writeRequiresMasterRead, relationshipOrder) => ({
  ...{ fullName, type: 'MasterDetail', referenceTo, writeRequiresMasterRead, relationshipOrder },
});

function ruleElement(rule, kind: string) {
  const side = (principal?: string) => {
    if (principal === undefined) return undefined;
    const [tag, id] = split(principal);
    if (tag === 'user') return { guestUser: 'guest' };
    return id.includes('/') ? { portalRole: portalRoleName(id) } : { [tag]: id };
  };
  return {
    fullName: rule.id.split('.')[1],
    accessLevel: rule.level,
    accountSettings:
      rule.childAccess &&
      Object.fromEntries(CHILDREN.map((it) => [`${it.toLowerCase()}AccessLevel`, rule.childAccess[it]])),
    sharedTo: side(rule.to),
    sharedFrom: side(rule.ownedBy ?? rule.assignedTo),
    criteriaItems: rule.criteria?.map(({ field, op, value }) => ({
      field,
      operation: op,
      value: [value].flat().map(quoted).join(', '),
    })),
    booleanFilter: rule.logic,
    [kind === 'Guest' ? 'includeHVUOwnedRecords' : 'includeRecordsOwnedByAll']: rule.includeRecordsOwnedByAll,
  };
}
