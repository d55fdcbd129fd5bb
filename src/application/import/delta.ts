import type { Command } from '../../domain/commands';
import type { PermissionSet } from '../../domain/model';
import { isBuiltIn } from '../../domain/objects/defaults';
import type { Things } from '../../domain/org';
import { listedFor } from '../../domain/permissions/abilities';
import type { Unknown } from '../answers';
import { someOf } from '../figures';
import { nameOf, subjectOf } from '../planning/subjects';
import { abilitiesChanged, holdersOf, knowsHolders } from '../planning/unknown';
import { type ExportedOrg, type ExportedRule, type Kind, type MemberList, RowIds, type Thing } from './exported-org';
import type { Bearing, Finding, Findings } from './findings';
import { STAYS } from './changes';
import { isCustom, type Known } from './known';
import { isStandardChild } from './permissions';
import * as merge from './three-way';
import { same } from './three-way';

type Stated = 'objects' | 'roles' | 'territories' | 'groups' | 'queues' | 'sharingSets' | 'rules' | 'restrictions';

/** What a project's metadata says. */
export interface Metadata extends Pick<ExportedOrg, Stated | 'guests' | 'members' | 'portalCaseAccess'> {
  /** Profiles, permission sets and groups. */
  readonly sets: Kind<PermissionSet & Thing>;
  /** The sharing set of each profile, by its name in small letters. */
  readonly byProfile: ReadonlyMap<string, string>;
}

export type DeployedKind = Exclude<keyof Things, 'user' | 'gap'>;

/** A thing that a deployment deletes by name. */
export interface Deletion extends Thing {
  readonly kind: DeployedKind;
}

export interface Projects {
  readonly project: Metadata;
  /** What the project was before the change. */
  readonly base?: Metadata | undefined;
  readonly deletions: readonly Deletion[];
  /** What may have changed, and could not be read. */
  readonly unknown: readonly Unknown[];
  readonly warnings: readonly string[];
}

const NONE = { file: undefined, things: new Map<string, never>() };
const allRules = ({ rules }: Metadata): Kind<ExportedRule> => ({
  file: undefined,
  things: new Map([...rules.values()].flatMap(({ things }) => [...things])),
  skipped: new Set([...rules.values()].flatMap(({ skipped = [] }) => [...skipped])),
});
const isSameThing = (a: Thing, b: Thing): boolean => same({ ...a, file: '' }, { ...b, file: '' });

/** What a deployment changes, as an export that speaks of nothing else. */
export class Delta {
  readonly exported: ExportedOrg;
  /** The portal users whose profile passes to another sharing set, or to none. */
  readonly sharingSetUsers = new Map<string, string | null>();
  private readonly org = this.known.org;
  private readonly unknown = [...this.projects.unknown];
  /** The file of each thing that is saved or deleted, by its subject. */
  private readonly files = new Map<string, string>();

  constructor(
    private readonly known: Known,
    private readonly projects: Projects,
  ) {
    const { project, base } = projects;
    const rules = this.changed('rule', allRules, merge.mergeRule);
    const objects = this.changed('object', (it) => ({ file: undefined, things: it.objects }), merge.mergeObject);
    const rulesOn = (object: string): Kind<ExportedRule> => ({
      ...rules,
      things: new Map([...rules.things].filter(([, { command }]) => command.object === object)),
    });
    const sharingSets = this.changed('sharing set', (it) => it.sharingSets, merge.mergeSharingSet);
    const sets = this.changed('permission set', (it) => it.sets, merge.mergePermissionSet);
    this.exported = {
      objects: objects.things,
      roles: this.changed('role', (it) => it.roles, merge.mergeRole),
      territories: this.changed('territory', (it) => it.territories, merge.mergeTerritory),
      groups: this.changed('group', (it) => it.groups, merge.mergeGroup),
      queues: this.changed('queue', (it) => it.queues, merge.mergeGroup),
      restrictions: this.changed('restriction', (it) => it.restrictions, merge.mergeRestriction),
      rules: new Map([...known.objects.keys(), ...project.rules.keys()].map((object) => [object, rulesOn(object)])),
      sharingSets,
      members: this.members(),
      guests: project.guests,
      portalCaseAccess: project.portalCaseAccess === base?.portalCaseAccess ? undefined : project.portalCaseAccess,
      permissions: {
        sets: { ...sets, things: new Map([...sets.things].map(([id, set]) => [id, this.checked(set)])) },
        ...{ profiles: new Set(), statesCustom: new Set(), unsure: new Set(), isWhole: false, of: (user) => user },
        ...{ listed: undefined, assignmentsFile: undefined },
      },
      ...{ users: NONE, records: NONE.things, shares: NONE.things, teams: NONE.things },
      ...{
        assignments: undefined,
        relations: undefined,
        frozen: undefined,
        hierarchyOff: undefined,
        ids: new RowIds(),
      },
    };
    for (const id of sets.deleted ?? []) {
      const was = base?.sets.things.get(id) ?? this.org.find('permission set', id);
      this.checkUnstored(id, Object.keys(was?.objects ?? {}), was?.includes ?? [], []);
    }
    for (const id of objects.deleted ?? []) this.doubt('object', id, "an object's deletion can't be planned");
    for (const { id, rules: own } of this.exported.territories.things.values()) {
      const had = base?.territories.things.get(id)?.rules?.length ?? 0;
      if (own !== undefined && had > 0 && this.org.territory(id)?.rules.length === 0)
        this.doubt('territory', id, 'the store lacks its assignment rules, so it is not known which accounts leave it');
    }
    this.moveSharingSetUsers(sharingSets.deleted ?? new Set());
  }

  /** All that is unknown, once the commands have been decided and the import has had its findings about them. */
  unknownAfter(commands: readonly Command[], { doubts, warnings }: Findings): Unknown[] {
    const subjects = commands.map(subjectOf);
    const names = new Set(subjects.map(nameOf));
    const madeUp = subjects.filter(
      (it) =>
        it.kind !== 'record' && it.kind !== 'settings' && !this.org.find(it.kind, it.id) && !this.files.has(nameOf(it)),
    );
    const changesCustom = commands.some(({ type }) => type.endsWith('PermissionSet'));
    const ofDoubt = ({ file, item, why, key = '' }: Finding & Bearing): Unknown[] => {
      const restriction = /^(?:restriction|letter-case):(.*)/s.exec(key)?.[1];
      const id = restriction ?? item;
      const subject = restriction
        ? `restriction ${id}`
        : ([...this.files.keys()].find((it) => it.endsWith(` ${id}`)) ?? id);
      const isOld = !names.has(subject) && !(changesCustom && why.includes('custom permission'));
      if (id === '' || (restriction !== undefined && isOld)) return [];
      return [
        { subject, file: this.files.get(subject) ?? (file || null), why: why.replace(STAYS, "it can't be deleted") },
      ];
    };
    return [
      ...this.unknown,
      ...[...doubts, ...warnings.filter(({ why }) => why.startsWith(STAYS))].flatMap(ofDoubt),
      ...madeUp.map((it) => ({ subject: nameOf(it), file: null, why: 'the change names it, but the store lacks it' })),
    ];
  }

  private doubt(kind: DeployedKind, id: string, why: string): void {
    const subject = nameOf({ kind, id });
    this.unknown.push({ subject, file: this.files.get(subject) ?? null, why });
  }

  /** The things of a kind that the deployment saves and deletes. Without a base, it saves all and deletes only by name. */
  private changed<K extends DeployedKind, T extends Thing>(
    kind: K,
    of: (metadata: Metadata) => Kind<T>,
    merged: merge.Merge<Things[K], T>,
  ): Kind<T> {
    const { projects, org, known } = this;
    const [project, base] = [of(projects.project), projects.base && of(projects.base)];
    const things = new Map<string, T>();
    for (const thing of project.things.values()) {
      const { id, file } = thing;
      const [was, stored] = [base?.things.get(id), org.find(kind, id)];
      if (was !== undefined && isSameThing(was, thing)) continue;
      this.files.set(nameOf({ kind, id }), file);
      const isGuess = stored === undefined || known.hasGap(`${kind}:${id}`);
      things.set(id, was === undefined || isGuess ? thing : merged(stored, was, thing));
      const why = isGuess && this.whyNotNew(kind, thing, [project, base], was !== undefined || stored !== undefined);
      if (why) this.doubt(kind, id, why);
    }
    const named = projects.deletions.filter((deletion) => deletion.kind === kind);
    const dropped = [...(base?.things.values() ?? [])].filter(({ id }) => !project.things.has(id));
    const deleted = new Set<string>();
    for (const { id, file } of [...dropped, ...named]) {
      if (project.skipped?.has(id)) continue;
      this.files.set(nameOf({ kind, id }), file);
      if (project.things.has(id)) this.doubt(kind, id, 'it is both deployed and deleted');
      else if (org.find(kind, id) !== undefined) deleted.add(id);
      else this.doubt(kind, id, 'it is deleted, but the store lacks it, so what it did is not known');
    }
    return { file: '', things, deleted };
  }

  /** A thing that the store lacks starts with no records, members or holders, but only if it is really new. */
  private whyNotNew(
    kind: DeployedKind,
    thing: Thing,
    sides: readonly (Kind<Thing> | undefined)[],
    existed: boolean,
  ): string | undefined {
    const { org, known, projects } = this;
    if (existed) return 'the org has it, but the store lacks it or has only its name: import the org again';
    if (kind === 'object' && (projects.base === undefined || !isCustom(thing.id)) && !isBuiltIn(thing.id))
      return `the store has no records of ${thing.id}`;
    if (kind === 'permission set' && !knowsHolders(known))
      return 'the store does not know who holds it: export PermissionSet and PermissionSetAssignment';
    // Salesforce ignores the case of a name, and an export without DeveloperName gives ids that are made from labels.
    const label = (it: object): unknown => ('name' in it ? it.name : undefined);
    const hasFile = (id: string): boolean => sides.some((side) => side?.things.has(id));
    const namesake = org
      .all(kind)
      .find(
        (it) =>
          it.id.toLowerCase() === thing.id.toLowerCase() ||
          (label(it) != null && label(it) === label(thing) && !hasFile(it.id)),
      );
    return namesake && `it is planned as new, but may be the store's ${kind} "${namesake.id}"`;
  }

  private members(): MemberList[] {
    const { project, base } = this.projects;
    return [...project.queues.things.values()].flatMap(({ id, file }): MemberList[] => {
      const group = `queue:${id}`;
      const [is, was] = [project, base].map((side) => side?.members.find((list) => list.group === group));
      if (was === undefined && !base?.queues.things.has(id)) return is ? [is] : [];
      const [had, has] = [[...(was?.members ?? [])], [...(is?.members ?? [])]];
      if (same(had, has)) return [];
      const members = new Set(merge.mergeList(this.org.membersOf(group), had, has));
      return [{ file, group, members, mayHide: () => false }];
    });
  }

  /** Looks at what a set's file says of things that the store lacks, and gives the set as it is to be saved. */
  private checked(set: PermissionSet & Thing): PermissionSet & Thing {
    const { org, known } = this;
    const { project, base } = this.projects;
    const { id } = set;
    const stored = org.find('permission set', id);
    const [was = stored, is = set] = [base?.sets.things.get(id), project.sets.things.get(id)];
    const changed = [
      ...abilitiesChanged(was?.objects, is.objects).keys(),
      ...abilitiesChanged(was?.mutes, is.mutes).keys(),
    ];
    this.checkUnstored(id, changed, was?.includes ?? [], is.includes);

    const isMember = stored !== undefined && !known.isProfile(id) && !this.isGroup(id);
    for (const group of isMember && changed.length > 0 ? org.all('permission set') : []) {
      if (this.mayHide(group, id) && holdersOf(org, group.id).length > 0)
        this.doubt('permission set', id, `it may be in the group "${group.id}", of which the store has only the sum`);
    }

    // An import gives an object that has no permissions of its own those of its parent, and they go on following it.
    const objects = new Map(Object.entries(set.objects));
    for (const { id: child, parent } of org.all('object')) {
      const follows = isStandardChild(org, child) || known.hasGap(`abilities:${child}`);
      if (parent === null || stored === undefined || !follows || !Object.hasOwn(stored.objects, child)) continue;
      const isStated = Object.hasOwn(is.objects, child) && changed.includes(child);
      if (!isStated && same(listedFor(stored.objects, child), listedFor(stored.objects, parent)))
        objects.set(child, objects.get(parent) ?? []);
    }
    return { ...set, objects: Object.fromEntries(objects) };
  }

  /** The store keeps no permissions on objects that it lacks, so only files can say what a set, or a group's member, gives there. */
  private checkUnstored(id: string, changed: readonly string[], had: readonly string[], has: readonly string[]): void {
    const { org, known } = this;
    const { project, base } = this.projects;
    if (holdersOf(org, id).length === 0 && knowsHolders(known)) return;
    const objects = new Set(changed);
    for (const member of [...had, ...has].filter((it) => had.includes(it) !== has.includes(it))) {
      const set = (had.includes(member) ? base?.sets.things.get(member) : undefined) ?? project.sets.things.get(member);
      for (const object of Object.keys(set?.objects ?? {})) objects.add(object);
      if (set === undefined)
        this.doubt('permission set', id, `its member "${member}" has no file, and may give more than the store keeps`);
    }
    const isNew = (object: string): boolean => !!base && project.objects.has(object) && !base.objects.has(object);
    const strangers = [...objects].filter((object) => object !== '*' && !org.object(object) && !isNew(object));
    if (strangers.length > 0) this.doubt('permission set', id, `the store has no records of ${someOf(strangers)}`);
  }

  private isGroup(id: string): boolean {
    const isInFiles = (this.projects.project.sets.things.get(id)?.includes.length ?? 0) > 0;
    return isInFiles || this.org.idsOf({ table: 'PermissionSetGroup', of: id }).length > 0;
  }

  /** An import can keep a group as the sum of its members. Only deploying the group's own file then gives it those. */
  private mayHide({ id, includes }: PermissionSet, member: string): boolean {
    const { project, base } = this.projects;
    if (includes.length > 0 || !this.isGroup(id)) return false;
    const [is, was] = [project.sets.things.get(id), base?.sets.things.get(id)];
    return is === undefined || (is.includes.includes(member) && was !== undefined && isSameThing(was, is));
  }

  /** A sharing set names profiles, and the store knows who has each. */
  private moveSharingSetUsers(deleted: ReadonlySet<string>): void {
    const { project, base } = this.projects;
    const users = this.org.all('user').filter(({ account }) => account !== null);
    const nameOfProfile = (id: string): string => id.replace(/\.profile$/, '').toLowerCase();
    for (const { id, profile, sharingSet } of users) {
      const [is, was] = [project, base].map((side) => side?.byProfile.get(nameOfProfile(profile ?? '')));
      const isRestated = base ? is !== was : is !== undefined || project.sharingSets.things.has(sharingSet ?? '');
      const wanted = (profile !== null && isRestated) || deleted.has(sharingSet ?? '') ? (is ?? null) : sharingSet;
      if (wanted !== sharingSet) this.sharingSetUsers.set(id, wanted);
    }
    const stored = new Set(this.org.all('permission set').map(({ id }) => nameOfProfile(id)));
    const lacksProfiles = users.some(({ profile }) => profile === null);
    for (const [profile, id] of [...project.byProfile, ...(base?.byProfile ?? [])]) {
      if (project.byProfile.get(profile) === base?.byProfile.get(profile)) continue;
      if (lacksProfiles || (users.length > 0 && !stored.has(profile)))
        this.doubt('sharing set', id, `the store does not know who has the profile "${profile}"`);
    }
  }
}
