import { keysOf } from '../../../domain/codecs/primitives';
import type { Abilities, Ability } from '../../../domain/permissions/abilities';
import type { XmlElement } from '../../files/xml';
import { entry, oneOf } from '../names';
import type { Reading } from '../reading';
import type { MetadataFile } from '../sources/export-files';
import { allRowsOf, rowsOf, type SheetRow } from '../sources/sheet';

/** Each ability's element in metadata, and its column in ObjectPermissions. */
const ON_OBJECT = {
  read: ['allowRead', 'PermissionsRead'],
  edit: ['allowEdit', 'PermissionsEdit'],
  delete: ['allowDelete', 'PermissionsDelete'],
  viewAll: ['viewAllRecords', 'PermissionsViewAllRecords'],
  modifyAll: ['modifyAllRecords', 'PermissionsModifyAllRecords'],
} as const;
export const ABILITIES = keysOf(ON_OBJECT);
export const PERMISSION_COLUMNS = ABILITIES.map((ability) => ON_OBJECT[ability][1]);

export const ON_ALL = new Map<Ability, string>([
  ['viewAll', 'ViewAllData'],
  ['modifyAll', 'ModifyAllData'],
]);

/** What one file, or some rows, say of a set. Of two statements, the one with the higher `rank` wins. */
export interface Statement {
  readonly rank: number;
  readonly granted: ReadonlyMap<string, readonly Ability[]>;
  /** Whether it speaks of an ability at all, and so takes it away by not granting it. */
  says(object: string, ability: Ability): boolean;
}

/** What is left of the `stored` abilities after these statements. */
export function abilitiesAfter(stored: Abilities, statements: readonly Statement[]): Abilities {
  const abilities = new Map(Object.entries(stored));
  for (const statement of statements.toSorted((a, b) => a.rank - b.rank)) {
    for (const object of new Set([...abilities.keys(), ...statement.granted.keys()])) {
      const has = (ability: Ability): boolean =>
        (statement.says(object, ability) ? statement.granted : abilities).get(object)?.includes(ability) === true;
      abilities.set(object, ABILITIES.filter(has));
    }
  }
  return Object.fromEntries([...abilities].filter(([, list]) => list.length > 0));
}

/** The second decomposed layout keeps an object's permissions inside its `objectSettings`. */
const elementsOf = (root: XmlElement, tag: string): XmlElement[] =>
  [root, ...root.all('objectSettings')].flatMap((parent) => parent.all(tag));

export const enabledIn = (root: XmlElement, tag: string): string[] =>
  root.all(tag).flatMap((element) => (element.flag('enabled') ? (element.text('name') ?? []) : []));

export const customIn = ({ root }: MetadataFile): string[] => enabledIn(root, 'customPermissions');

/** A file that is not `whole` is a retrieved profile, which lists only what was retrieved with it. */
export function statedByFile({ schema }: Reading, { root, rank }: MetadataFile, whole: boolean): Statement {
  const granted = new Map<string, Ability[]>();
  for (const element of elementsOf(root, 'objectPermissions')) {
    const object = element.text('object') ?? '';
    granted.set(
      schema.findObject(object) ?? object,
      ABILITIES.filter((ability) => element.flag(ON_OBJECT[ability][0])),
    );
  }
  const enabled = enabledIn(root, 'userPermissions');
  if (root.first('userPermissions'))
    granted.set(
      '*',
      ABILITIES.filter((it) => oneOf(enabled, ON_ALL.get(it))),
    );
  return { rank, granted, says: (object) => whole || granted.has(object) };
}

/** View All Data and Modify All Data, in the row of a set or a profile. */
export function statedByRow(row: SheetRow): Statement {
  const flags = new Map([...ON_ALL].map(([ability, name]) => [ability, row.flag(`Permissions${name}`)]));
  return {
    rank: row.sheet.rank,
    granted: new Map([['*', ABILITIES.filter((ability) => flags.get(ability))]]),
    says: (object, ability) => object === '*' && flags.get(ability) !== undefined,
  };
}

/** The rows of ObjectPermissions.csv, by the Id of their set. */
export class ObjectRows {
  /** Those that any row names. */
  readonly objects = new Set([...this.bySet.values()].flatMap(({ granted }) => [...granted.keys()]));

  private constructor(
    readonly bySet: ReadonlyMap<string, Omit<Statement, 'says'> & { readonly file: string }>,
    private readonly stated: readonly Ability[],
    /** Then a set keeps its permissions on the objects that no row names. */
    private readonly isPartial: boolean,
  ) {}

  static async read({ files, schema, options }: Reading): Promise<ObjectRows> {
    const sheets = files.sheets('ObjectPermissions');
    const bySet = new Map<string, { file: string; rank: number; granted: Map<string, Ability[]> }>();
    const isPartial = options.partial === true;
    for (const sheet of sheets) for (const name of ['ParentId', 'SobjectType']) sheet.require(name);
    for await (const row of isPartial ? allRowsOf(sheets) : rowsOf(sheets)) {
      const set = entry(bySet, row.id('ParentId'), () => ({
        file: row.file,
        rank: 0,
        granted: new Map<string, Ability[]>(),
      }));
      set.rank = row.sheet.rank;
      const name = row.text('SobjectType') ?? row.refuse('SobjectType is blank');
      const object = schema.findObject(name) ?? name;
      const earlier = set.granted.get(object);
      set.granted.set(
        object,
        row.isDeleted()
          ? (earlier ?? [])
          : ABILITIES.filter((it) => row.flag(ON_OBJECT[it][1]) ?? earlier?.includes(it)),
      );
    }
    return new ObjectRows(
      bySet,
      ABILITIES.filter((it) => sheets.some((sheet) => sheet.has(ON_OBJECT[it][1]))),
      isPartial,
    );
  }

  /** Without PermissionsRead, the rows can't show what a profile forbids. */
  get areComplete(): boolean {
    return this.stated.includes('read');
  }

  /** A set with no rows has no permissions, unless it has a file, which then stands in for them. */
  of(id: string): Statement {
    const { rank = -1, granted = new Map<string, Ability[]>() } = this.bySet.get(id) ?? {};
    const speaksOf = (object: string): boolean => (this.isPartial ? granted.has(object) : object !== '*');
    return { rank, granted, says: (object, ability) => speaksOf(object) && this.stated.includes(ability) };
  }
}
