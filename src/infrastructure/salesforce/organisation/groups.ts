import * as E from 'fp-ts/Either';
import type { ExportedGroup, Kind } from '../../../application/import/exported-org';
import type { Principal } from '../../../domain/principal';
import { publicGroup } from '../metadata/rule-principals';
import { glossary, oneOf } from '../names';
import type { Reading } from '../reading';
import type { MetadataFile } from '../sources/export-files';
import { rowsById, type SheetRow } from '../sources/sheet';
import { type Definition, identify, kindOf } from './definitions';
import type { BrokenLink, Directory } from './directory';

const ownKind = glossary({ Regular: 'group', Queue: 'queue' } as const);
const everyone = glossary<Principal>({
  Organization: 'allInternalUsers',
  PRMOrganization: 'allPartnerUsers',
  AllCustomerPortal: 'allCustomerPortalUsers',
});

/** Roles and territories must be in the directory already. */
export async function readGroups(
  reading: Reading,
  directory: Directory,
  queueFiles: ReadonlyMap<string, MetadataFile>,
): Promise<Record<'groups' | 'queues', Kind<ExportedGroup>>> {
  const sheets = reading.files.sheets('Group');
  const rows = [...(await rowsById(sheets, 'Type')).values()];
  for (const row of rows) {
    if (ownKind(row.text('Type')) === undefined) directory.groups.set(row.id(), systemGroup(row, directory));
  }

  const read = (kind: 'group' | 'queue', files: ReadonlyMap<string, MetadataFile>): Kind<ExportedGroup> => {
    const definitions = [...files].map(([id, { file, rank, root }]): Definition<ExportedGroup> => {
      const includeBosses = root.flag('doesIncludeBosses');
      return {
        rank,
        thing: { id, file, name: root.text('name'), includeBosses },
        says: { DoesIncludeBosses: includeBosses },
      };
    });
    const own = rows.filter((row) => ownKind(row.text('Type')) === kind);
    const ids = identify(reading, directory, kind, own, definitions);
    for (const row of own) {
      const id = ids.get(row.id()) ?? row.id();
      directory.groups.set(row.id(), E.right(kind === 'group' ? publicGroup(id) : `queue:${id}`));
      const thing = { id, file: row.file, name: row.text('Name'), includeBosses: row.flag('DoesIncludeBosses') };
      definitions.push({ rank: row.sheet.rank, thing, says: { DoesIncludeBosses: thing.includeBosses } });
    }
    return kindOf(
      reading,
      definitions.filter(({ thing }) => kind === 'queue' || publicGroup(thing.id) !== 'allInternalUsers'),
      sheets.at(-1)?.path,
      (earlier, later) => ({
        ...later,
        name: later.name ?? earlier.name,
        includeBosses: later.includeBosses ?? earlier.includeBosses,
      }),
    );
  };
  const [groups, queues] = [read('group', await reading.files.latest('group')), read('queue', queueFiles)];
  for (const id of [...queues.things.keys(), ...reading.known.names('queue').keys()]) directory.queues.add(id);
  for (const row of rows) {
    const group = directory.principal(row.id());
    if (E.isRight(group)) directory.keepId({ table: 'Group', of: group.right }, row);
  }
  return { groups, queues };
}

/** Salesforce keeps a hidden group for each principal that isn't one. */
function systemGroup(row: SheetRow, directory: Directory): E.Either<BrokenLink, Principal> {
  const type = row.text('Type') ?? '';
  const all = everyone(type);
  if (all !== undefined) return E.right(all);
  const ofRole = oneOf(['role', 'roleAndSubordinates', 'roleAndSubordinatesInternal'], type);
  const ofTerritory = oneOf(['territory', 'territoryAndSubordinates'], type);
  const related = row.link('RelatedId') ?? '';
  if (ofTerritory !== undefined)
    return E.map((id: string): Principal => `${ofTerritory}:${id}`)(directory.territory(related));
  if (ofRole === undefined) return E.left({ why: `the model has no group of the type "${type}"`, unidentified: false });
  const role = directory.roles.get(related);
  return role === undefined
    ? E.left({ why: `the role "${related}" is not in UserRole.csv`, unidentified: true })
    : E.right(`${ofRole}:${role}`);
}
