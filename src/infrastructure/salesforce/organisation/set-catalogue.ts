import { HARMLESS } from '../../../application/import/findings';
import { entry, glossary, oneOf } from '../names';
import type { Reading } from '../reading';
import type { MetadataFile } from '../sources/export-files';
import { rowsById, rowsOf, type SheetRow } from '../sources/sheet';
import type { ObjectRows } from './permission-sets';
import type { Users } from './users';

/** In the order in which they claim a name. */
const KINDS = ['set', 'group', 'profile', 'muting'] as const;

/** All that the files have on one permission set, group, profile or muting set. */
export interface Listing {
  readonly kind: (typeof KINDS)[number];
  readonly name: string;
  /** In the model. */
  id: string;
  file: string;
  label?: string | undefined;
  /** Its Id as a PermissionSet, under which ObjectPermissions has its rows. */
  setId?: string;
  readonly rows: SheetRow[];
  readonly files: MetadataFile[];
  /** Its custom permissions, from SetupEntityAccess. */
  custom?: { readonly rank: number; readonly names: string[] };
  /** The Ids of a group's members, from PermissionSetGroupComponent. */
  components?: { readonly rank: number; readonly ids: string[] };
}

/** Standard profiles whose files are not named as their rows are. */
export const profileFileName = glossary({
  'System Administrator': 'Admin',
  'Standard User': 'Standard',
  'Read Only': 'ReadOnly',
  'Marketing User': 'MarketingProfile',
  'Contract Manager': 'ContractManager',
  'Solution Manager': 'SolutionManager',
});

/** As metadata names a thing from a managed package. */
const fullName = (row: SheetRow, column: string): string =>
  [row.text('NamespacePrefix') ?? [], row.text(column) ?? row.id()].flat().join('__');

/** Salesforce spreads a set over several tables and files, which this joins. */
export class SetCatalogue {
  readonly listings: Listing[] = [];
  /** By the Id of a permission set, a group or a profile. */
  readonly byId = new Map<string, Listing>();
  /** Profiles that only their files describe, so that nobody is known to have them. */
  readonly unheld: MetadataFile[] = [];
  private readonly byName = new Map<string, Listing>();

  static async read(reading: Reading, users: Users, objectRows: ObjectRows): Promise<SetCatalogue> {
    const catalogue = new SetCatalogue();
    await catalogue.readTables(reading, users, objectRows);
    await catalogue.readCustom(reading);
    await catalogue.readFiles(reading);
    catalogue.giveIds(reading);
    return catalogue;
  }

  named(kind: Listing['kind'], name: string): Listing | undefined {
    return this.byName.get(`${kind} ${name.toLowerCase()}`);
  }

  private add(kind: Listing['kind'], name: string, file: string): Listing {
    const listing = { kind, name, id: name, file, rows: [], files: [] };
    this.listings.push(listing);
    entry(this.byName, `${kind} ${name.toLowerCase()}`, () => listing);
    return listing;
  }

  private async readTables({ files, known, findings }: Reading, users: Users, objectRows: ObjectRows): Promise<void> {
    const list = (id: string, kind: Listing['kind'], name: string, file: string): Listing =>
      entry(this.byId, id, () => this.add(kind, name, file));
    for (const [id, row] of users.profiles) list(id, 'profile', row.text('Name') ?? id, row.file).rows.push(row);
    for (const row of users.rows.values()) {
      const [id, name] = [row.link('ProfileId'), row.text('Profile.Name')];
      if (id != null && name !== undefined) list(id, 'profile', name, row.file);
    }
    for (const [id, row] of await rowsById(files.sheets('PermissionSetGroup'))) {
      const group = list(id, 'group', fullName(row, 'DeveloperName'), row.file);
      group.label = row.text('MasterLabel');
      group.rows.push(row);
    }
    for (const [id, row] of await rowsById(files.sheets('MutingPermissionSet')))
      Object.assign(list(id, 'muting', fullName(row, 'DeveloperName'), row.file), { setId: id }).rows.push(row);

    for (const [id, row] of [...(await rowsById(files.sheets('PermissionSet')))].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const [profile, group, name] = [row.link('ProfileId'), row.link('PermissionSetGroupId'), fullName(row, 'Name')];
      const kind = oneOf(['group', 'muting'], row.text('Type')) ?? 'set';
      const listing =
        profile != null
          ? list(profile, 'profile', row.text('Profile.Name') ?? profile, row.file)
          : list(group ?? id, group == null ? kind : 'group', name, row.file);
      if (listing.kind === 'set') listing.label = row.text('Label');
      Object.assign(listing, { setId: id, file: row.file }).rows.push(row);
      this.byId.set(id, listing);
    }

    const sheets = files.sheets('PermissionSetGroupComponent');
    const rank = sheets.at(-1)?.rank;
    for (const group of this.listings)
      if (rank !== undefined && group.kind === 'group') group.components = { rank, ids: [] };
    for await (const row of rowsOf(sheets, 'PermissionSetGroupId', 'PermissionSetId')) {
      const id = row.id('PermissionSetId');
      this.byId.get(row.id('PermissionSetGroupId'))?.components?.ids.push(id);
      // Muting sets have a prefix of their own, and are not in the table PermissionSet.
      if (id.startsWith('0QM')) list(id, 'muting', id, row.file).setId = id;
    }
    // Without their names, sets go by their Ids, unless that would replace those that the store has by name.
    const hasNames = known.org.all('permission set').some(({ id }) => !id.startsWith('0PS'));
    if (files.sheets('PermissionSet').length > 0 || objectRows.bySet.size === 0) return;
    findings.gap(
      'PermissionSet.csv',
      'unknown',
      'ObjectPermissions came without PermissionSet, which says what its sets are',
    );
    if (hasNames) return;
    for (const [id, { file }] of objectRows.bySet)
      list(id, id.startsWith('0QM') ? 'muting' : 'set', id, file).setId = id;
  }

  /** SetupEntityAccess also has rows for classes, pages and apps. The Id of a custom permission starts with `0CP`. */
  private async readCustom({ files, findings }: Reading): Promise<void> {
    const sheets = files.sheets('SetupEntityAccess');
    const rank = sheets.at(-1)?.rank;
    if (rank === undefined) return;
    const permissions = await rowsById(files.sheets('CustomPermission'), 'DeveloperName');
    const bySet = new Map<string, string[]>();
    for await (const row of rowsOf(sheets, 'ParentId', 'SetupEntityId')) {
      const id = row.id('SetupEntityId');
      const permission = permissions.get(id);
      if (permission) entry(bySet, row.id('ParentId'), () => []).push(fullName(permission, 'DeveloperName'));
      else if (id.startsWith('0CP')) {
        const why = `the custom permission "${id}" is not in CustomPermission.csv`;
        // No set's list is then known, which is a gap of each restriction that needs one.
        findings.skip(row.file, 'SetupEntityAccess', why, HARMLESS);
        return;
      }
    }
    for (const listing of this.listings)
      if (listing.setId !== undefined) listing.custom = { rank, names: bySet.get(listing.setId) ?? [] };
  }

  private async readFiles({ files }: Reading): Promise<void> {
    const suffixes = [
      ['set', 'permissionset'],
      ['group', 'permissionsetgroup'],
      ['muting', 'mutingpermissionset'],
    ] as const;
    for (const [kind, suffix] of suffixes) {
      for (const [name, file] of await files.latest(suffix)) {
        const listing = this.named(kind, name) ?? this.add(kind, name, file.file);
        listing.label ??= file.root.text('label');
        listing.files.push(file);
      }
    }
    const profiles = this.listings.filter(({ kind }) => kind === 'profile');
    for await (const file of files.metadata('profile')) {
      const profile =
        this.named('profile', file.name) ?? profiles.find(({ name }) => profileFileName(name) === file.name);
      (profile?.files ?? this.unheld).push(file);
    }
  }

  /** Namesakes must never merge, and each must keep its id when only one of them is in the files. */
  private giveIds({ known }: Reading): void {
    const stored = new Map(known.org.all('permission set').map((set) => [set.id.toLowerCase(), set]));
    const taken = new Set<string>();
    for (const listing of KINDS.flatMap((kind) => this.listings.filter((other) => other.kind === kind))) {
      const { kind, name, setId } = listing;
      const namesake = stored.get(name.toLowerCase());
      const isOthers =
        namesake !== undefined &&
        ((kind !== 'profile' && known.isProfile(namesake.id)) || (kind !== 'group' && namesake.includes.length > 0));
      const longer = [`${name}.${kind}`, `${name}.${setId ?? ''}`];
      const ids = isOthers || stored.has(`${name}.${kind}`.toLowerCase()) ? longer : [name, ...longer];
      const id = ids.find((candidate) => !taken.has(candidate.toLowerCase())) ?? name;
      taken.add(id.toLowerCase());
      listing.id = stored.get(id.toLowerCase())?.id ?? id;
    }
  }
}
