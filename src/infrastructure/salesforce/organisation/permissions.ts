import type { ExportedPermissions, Thing } from '../../../application/import/exported-org';
import { HARMLESS } from '../../../application/import/findings';
import { OUTDATED_SUM } from '../../../application/import/permissions';
import { same } from '../../../application/import/three-way';
import type { PermissionSet } from '../../../domain/model';
import { type Abilities, effective, listedFor } from '../../../domain/permissions/abilities';
import { Conventions } from '../data/conventions';
import { entry } from '../names';
import type { Reading } from '../reading';
import { rowsOf } from '../sources/sheet';
import type { Directory } from './directory';
import { abilitiesAfter, customIn, ObjectRows, PERMISSION_COLUMNS, statedByFile, statedByRow } from './permission-sets';
import { type Listing, SetCatalogue } from './set-catalogue';
import { compareWithRows } from './set-disagreements';
import type { Users } from './users';

export interface Permissions extends ExportedPermissions {
  readonly catalogue: SetCatalogue;
  /** The model's id for a profile's Id. */
  profileWithId(id: string): string | undefined;
  /** Custom permissions that a group mutes, which the model can't say. */
  readonly mutedCustom: ReadonlySet<string>;
}

const MUTES_ALL =
  'it mutes View All Data or Modify All Data, which is taken to mute that on single objects too: real access may be wider';

interface Context extends Reading {
  readonly catalogue: SetCatalogue;
  readonly objectRows: ObjectRows;
  readonly directory: Directory;
}

/** Profiles, permission sets and groups, and who has them as of `now`. */
export async function readPermissions(
  reading: Reading,
  directory: Directory,
  users: Users,
  now: string,
): Promise<Permissions> {
  const { files, known, findings } = reading;
  const objectRows = await ObjectRows.read(reading);
  const catalogue = await SetCatalogue.read(reading, users, objectRows);
  const context = { ...reading, catalogue, objectRows, directory };
  keepSetIds(context);
  const of = (kind: Listing['kind']): Listing[] => catalogue.listings.filter((listing) => listing.kind === kind);
  const isStored = (id: string): boolean => known.org.find('permission set', id) !== undefined;

  // Under its Id, a profile that the store has by name would be lost to the restrictions that name it.
  const lacksNames = users.profiles.size === 0 && known.hasProfiles();
  const nameless = of('profile').filter((it) => lacksNames && catalogue.byId.get(it.name) === it && !isStored(it.id));
  for (const { file, id } of nameless) findings.skip(file, id, 'the profile is not in Profile.csv');
  const profiles = of('profile').filter((profile) => !nameless.includes(profile));
  const complete = new Set(profiles.flatMap(({ id, setId }) => (objectRows.areComplete && setId ? [id] : [])));

  const things = new Map<string, PermissionSet & Thing>();
  const described = profiles.filter(
    (it) =>
      it.setId ??
      (it.files.length > 0 ||
        it.rows.some((row) => row.sheet.has('PermissionsViewAllData') || row.sheet.has('PermissionsModifyAllData'))),
  );
  for (const listing of [...of('set'), ...described]) things.set(listing.id, plainSet(context, listing));
  for (const listing of of('group')) things.set(listing.id, group(context, listing, things));

  const holdings = await readHoldings(context, users, now, new Set(profiles));
  const { assigned, unsure, profileOf } = holdings;
  const inactive = leaveOutSessionSets(context, things, assigned);
  reportUnused(context, complete.size > 0);
  for (const listing of catalogue.listings) compareWithRows(reading, catalogue, objectRows, listing);

  const assignmentsFile = files.sheets('PermissionSetAssignment').at(-1)?.path;
  const setsFile = files.sheets('PermissionSet').at(-1)?.path;
  const profileIds = new Set(profiles.map(({ id }) => id));
  // A table without ProfileId can't show that a profile is gone, nor can one without the profiles' names.
  const unseen = known.org
    .all('permission set')
    .map(({ id }) => id)
    .filter((id) => profileIds.has(id) || (nameless.length > 0 && known.isProfile(id)));
  const listed = [
    ...objectRows.bySet.values(),
    ...of('set').flatMap((set) => set.files.map((file) => statedByFile(reading, file, true))),
  ];
  const saysObjects = files.sheets('ObjectPermissions').length > 0 || of('set').some((set) => set.files.length > 0);
  return {
    catalogue,
    sets: { file: setsFile, things, skipped: new Set(unseen) },
    profiles: complete,
    listed: complete.size > 0 ? new Set(listed.flatMap(({ granted }) => [...granted.keys()])) : undefined,
    assignmentsFile,
    isWhole: assignmentsFile !== undefined && setsFile !== undefined && saysObjects,
    unsure,
    profileWithId: (id) => profiles.find((profile) => profile === catalogue.byId.get(id))?.id,
    mutedCustom: new Set(of('muting').flatMap((muting) => customOf(muting) ?? [])),
    statesCustom: new Set(catalogue.listings.flatMap((it) => (customOf(it) ? [it.id] : []))),
    of: ({ id, profile, sets }) => {
      const own = profileOf.get(id);
      // A profile that is known only in part must limit nobody, so it is assigned like a set.
      const limits = own !== undefined && (complete.has(own) || known.isProfile(own));
      const stays = (set: string): boolean =>
        profileIds.has(set) ? own === undefined : assignmentsFile === undefined || unsure.has(id);
      const asSet = own !== undefined && !limits && (things.has(own) || isStored(own)) ? [own] : [];
      return {
        profile: own === undefined ? profile : limits ? own : null,
        sets: [...new Set([...sets.filter(stays), ...(assigned.get(id) ?? []), ...asSet])].filter(
          (set) => !inactive.has(set),
        ),
      };
    },
  };
}

/** A profile or a group has an Id of its own, beside that of the permission set which Salesforce keeps for it. */
function keepSetIds({ catalogue, directory }: Context): void {
  for (const [id, { kind, id: of, setId }] of catalogue.byId) {
    if (kind === 'set') directory.ids.add({ table: 'PermissionSet', of }, id);
    else if (id !== setId) directory.ids.add({ table: kind === 'profile' ? 'Profile' : 'PermissionSetGroup', of }, id);
  }
}

function abilitiesOf(context: Context, listing: Listing, stored: Abilities): Abilities {
  const { kind, id, setId, rows, files } = listing;
  const inRows = setId === undefined ? [] : [context.objectRows.of(setId)];
  const isPart =
    kind === 'profile' && (context.known.isProfile(id) || (context.objectRows.areComplete && inRows.length > 0));
  // A project often holds a profile in parts, and a part that says nothing of these changes none of them.
  const telling = files.filter(
    ({ root }) => kind !== 'profile' || root.first('objectPermissions') !== undefined || root.first('userPermissions'),
  );
  const inFiles = kind === 'group' ? [] : telling.map((file) => statedByFile(context, file, !isPart));
  return abilitiesAfter(stored, [...inRows, ...inFiles, ...rows.map(statedByRow)]);
}

/** A set's custom permissions, if the files say. A retrieved profile lists them only if they were retrieved with it. */
function customOf({ kind, files, custom }: Listing): string[] | undefined {
  const source = files.findLast(({ root }) => kind === 'set' || root.first('customPermissions'));
  return source !== undefined && source.rank > (custom?.rank ?? -1) ? customIn(source) : custom?.names;
}

function plainSet(context: Context, listing: Listing): PermissionSet & Thing {
  const { id, file, label } = listing;
  const stored = context.known.org.find('permission set', id);
  const custom = customOf(listing);
  const isWhole = custom !== undefined && (context.options.partial !== true || custom !== listing.custom?.names);
  return {
    id,
    file,
    name: label ?? stored?.name ?? null,
    objects: abilitiesOf(context, listing, stored?.objects ?? {}),
    custom: isWhole ? custom : [...(stored?.custom ?? []), ...(custom ?? [])],
    includes: stored?.includes ?? [],
    mutes: stored?.mutes ?? {},
  };
}

/** Whether a file that comes after a rank says otherwise of a set than the rows do. */
function changesAfter(context: Context, listing: Listing, rank: number): boolean {
  const files = listing.files.filter((file) => file.rank <= rank);
  if (files.length === listing.files.length) return false;
  const [was, is] = [abilitiesOf(context, { ...listing, files }, {}), abilitiesOf(context, listing, {})];
  const on = (abilities: Abilities, object: string): string[] =>
    (listing.kind === 'muting' ? listedFor(abilities, object) : effective(listedFor(abilities, object))).toSorted();
  return Object.keys({ ...was, ...is }).some((object) => !same(on(was, object), on(is, object)));
}

/** The same for a group. Where its `parts` are not known, any set may be one. */
function isChangedAfter(
  context: Context,
  { files, components }: Listing,
  parts: readonly Listing[] | undefined,
  rank: number,
): boolean {
  const { byId, listings } = context.catalogue;
  const setsOf = (all: readonly (Listing | undefined)[] | undefined): string[] | undefined =>
    all?.flatMap((it) => (it?.kind === 'set' ? it.id : [])).sort();
  const mutingsOf = (all: readonly (Listing | undefined)[] = []): number =>
    all.filter((it) => it?.kind === 'muting').length;
  const inRows = components?.ids.map((id) => byId.get(id));
  const isRegrouped = !same(setsOf(inRows), setsOf(parts)) || mutingsOf(inRows) !== mutingsOf(parts);
  if (isRegrouped && files.some((file) => file.rank > rank)) return true;
  const suspects = parts ?? listings.filter(({ kind }) => kind === 'set' || kind === 'muting');
  return suspects.some((part) => changesAfter(context, part, rank));
}

/**
 * A group is kept as its members and its muting, so that a change to a member can be rehearsed. Where the files lack one
 * of those, or are older than the sum that Salesforce keeps for the group, the sum is taken. Newer files that
 * change the group outdate its sum.
 */
function group(context: Context, listing: Listing, sets: ReadonlyMap<string, PermissionSet>): PermissionSet & Thing {
  const { catalogue, objectRows, known, findings } = context;
  const {
    id,
    setId = '',
    components,
    files: [source],
  } = listing;
  const plain = plainSet(context, listing);
  const byRows = components !== undefined && components.rank > (source?.rank ?? -1);
  const inFile = (tag: string, kind: Listing['kind']): [string, Listing | undefined][] =>
    (source?.root.all(tag) ?? [])
      .filter(({ content }) => content !== '')
      .map(({ content }) => [content, catalogue.named(kind, content)]);
  const parts = byRows
    ? components.ids.map((part) => [part, catalogue.byId.get(part)] as const)
    : [...inFile('permissionSets', 'set'), ...inFile('mutingPermissionSets', 'muting')];

  const members: PermissionSet[] = [];
  const missing: string[] = [];
  let mutes: Abilities | undefined;
  for (const [name, part] of parts) {
    const member = part === undefined ? known.org.find('permission set', name) : sets.get(part.id);
    if (part?.kind === 'muting')
      mutes = abilitiesOf(context, part, byRows && !objectRows.areComplete ? plain.mutes : {});
    else if (member === undefined) missing.push(name);
    else members.push(member);
  }

  const hasStructure = byRows || source !== undefined;
  const sum = objectRows.bySet.get(setId);
  // Muting View All Data leaves View All on single objects, which `mutes` can't say.
  const mutesAll = Object.hasOwn(mutes ?? {}, '*');
  const mayMuteAll = mutesAll || (mutes !== undefined && members.some(({ objects }) => Object.hasOwn(objects, '*')));
  const isStale = sum !== undefined && !byRows && sum.rank > (source?.rank ?? -1);
  const isSumBetter = isStale || (sum !== undefined && (missing.length > 0 || members.length === 0 || mayMuteAll));
  const isListed = missing.length === 0 && (members.length > 0 || (source !== undefined && !byRows));
  const listed = isListed ? parts.flatMap(([, part]) => part ?? []) : undefined;
  const isOutdated = isSumBetter && isChangedAfter(context, listing, listed, sum.rank);
  if (isSumBetter && !(isOutdated && isListed) && (objectRows.areComplete || plain.includes.length === 0)) {
    if (isOutdated) findings.warn(listing.file, id, OUTDATED_SUM, { key: `sum:${id}`, effect: 'unknown' });
    const included = hasStructure ? members : plain.includes.flatMap((set) => sets.get(set) ?? []);
    const own = hasStructure && listing.custom === undefined ? [] : plain.custom;
    const custom = [...own, ...included.flatMap((set) => set.custom)];
    return { ...plain, custom, includes: [], mutes: {} };
  }
  const stored = known.org.find('permission set', id);
  if (!hasStructure) return plain.includes.length > 0 ? { ...plain, objects: stored?.objects ?? {} } : plain;
  for (const name of missing)
    findings.skip(
      source?.file ?? listing.file,
      `${name} in ${id}`,
      `the group's member "${name}" is in neither the files nor the store`,
    );
  if (missing.length > 0 && stored !== undefined) return { ...stored, file: listing.file };
  if (mutesAll) findings.warn(source?.file ?? listing.file, id, MUTES_ALL, { key: `sum:${id}`, effect: 'wider' });
  return { ...plain, objects: {}, custom: [], includes: members.map((set) => set.id), mutes: mutes ?? {} };
}

interface Holdings {
  /** These are by user. */
  readonly profileOf: ReadonlyMap<string, string>;
  readonly assigned: ReadonlyMap<string, readonly string[]>;
  readonly unsure: ReadonlySet<string>;
}

async function readHoldings(
  { files, findings, options, catalogue, directory }: Context,
  users: Users,
  now: string,
  profiles: ReadonlySet<Listing | undefined>,
): Promise<Holdings> {
  const [profileOf, assigned] = [new Map<string, string>(), new Map<string, string[]>()];
  const [unsure, unknown] = [new Set<string>(), new Set<string>()];
  const hold = (file: string, user: string, id: string, lacking: string): void => {
    const listing = catalogue.byId.get(id);
    if (listing === undefined && !unknown.has(id)) findings.skip(file, id, lacking);
    if (listing === undefined) unknown.add(id);
    if (listing?.kind === 'set' || listing?.kind === 'group') entry(assigned, user, () => []).push(listing.id);
    else if (listing !== undefined && profiles.has(listing)) profileOf.set(user, listing.id);
    else unsure.add(user);
  };
  for (const sheet of files.sheets('PermissionSetAssignment')) {
    const conventions = new Conventions(sheet.table, options);
    const expiry = 'ExpirationDate';
    sheet.require('PermissionSetId', 'PermissionSetGroupId');
    if (sheet.has(expiry)) for await (const row of rowsOf([sheet])) conventions.noteDate(row.cell(expiry) ?? '');
    for await (const row of rowsOf([sheet], 'AssigneeId')) {
      const text = row.text(expiry);
      const ends =
        text && (conventions.date(text, expiry, row.row.line) ?? row.refuse(`${expiry} "${text}" is not a date`));
      if ((ends !== undefined && ends <= now) || row.flag('IsActive') === false || row.flag('IsRevoked')) continue;
      const groupId = row.link('PermissionSetGroupId');
      const id = groupId != null && catalogue.byId.has(groupId) ? groupId : (row.link('PermissionSetId') ?? groupId);
      hold(
        row.file,
        row.id('AssigneeId'),
        id ?? row.id('PermissionSetId'),
        'the permission set is not in PermissionSet.csv',
      );
      const to = catalogue.byId.get(id ?? '')?.id;
      if (to !== undefined) directory.keepId({ table: 'PermissionSetAssignment', of: row.id('AssigneeId'), to }, row);
    }
  }
  for (const [user, row] of profiles.size > 0 ? users.rows : []) {
    const id = row.link('ProfileId');
    // Salesforce hides the profile of its automated user, who can't log in.
    if (id != null && (catalogue.byId.has(id) || !users.things.get(user)?.system))
      hold(row.file, user, id, 'the profile is not in Profile.csv');
  }
  return { profileOf, assigned, unsure };
}

/** These give access only during a session that has activated them. As a member of a group, a set needs no activation. */
function leaveOutSessionSets(
  { catalogue, known, findings, files }: Context,
  things: Map<string, PermissionSet & Thing>,
  assigned: Holdings['assigned'],
): Set<string> {
  const inactive = new Set<string>();
  const held = files.sheets('PermissionSetAssignment').length > 0 ? new Set([...assigned.values()].flat()) : undefined;
  const included = new Set([...things.values()].flatMap(({ includes }) => includes));
  for (const {
    id,
    file,
    rows,
    files: [source],
  } of catalogue.listings) {
    const inRows = rows.map(
      (row) => row.flag('HasActivationRequired') ?? (row.text('Type') === 'Session' || undefined),
    );
    const needs =
      inRows.find((flag) => flag !== undefined) ?? (source && (source.root.flag('hasActivationRequired') ?? false));
    const key = `activation:${id}`;
    if (!things.has(id) || !(needs ?? known.hasGap(key))) continue;
    inactive.add(id);
    if (!included.has(id)) things.delete(id);
    const why = 'it needs activation in a session, so it is given to nobody';
    findings.skip(file, id, why, held?.has(id) === false ? HARMLESS : { key, effect: 'wider' });
  }
  const listed = new Set(catalogue.listings.map(({ id }) => id));
  findings.settle('activation', (id) => listed.has(id) || files.sheets('PermissionSet').length > 0);
  return inactive;
}

function reportUnused(context: Context, hasProfiles: boolean): void {
  const { catalogue, objectRows, files, findings } = context;
  for (const source of hasProfiles ? [] : new Map(catalogue.unheld.map((file) => [file.name, file])).values()) {
    const granted = [...statedByFile(context, source, true).granted.values()].flat();
    if (granted.includes('viewAll') || granted.includes('modifyAll'))
      findings.skip(
        source.file,
        source.name,
        'it grants View All or Modify All, but no CSV says who holds it',
        HARMLESS,
      );
  }
  const sheets = files.sheets('ObjectPermissions');
  for (const column of hasProfiles ? PERMISSION_COLUMNS : []) {
    if (sheets.some((sheet) => sheet.has(column))) continue;
    const why = `ObjectPermissions has no column ${column}, so no new set gives that permission`;
    findings.gap(`permissions:${column}`, 'wider', why);
  }
  if (objectRows.areComplete) findings.settle('permissions');
}
