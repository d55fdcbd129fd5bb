import type { ExportedObject, ExportedOrg } from '../../../application/import/exported-org';
import {
  type FieldUse,
  hasRecords,
  type Known,
  usesOf,
  usesOfMappings,
  usesOfObject,
  usesOfRestriction,
} from '../../../application/import/known';
import { targetOf } from '../metadata/paths';
import type { Reading } from '../reading';
import type { Sheet } from '../sources/sheet';

type Setup = Pick<ExportedOrg, 'objects' | 'rules' | 'territories' | 'sharingSets' | 'restrictions'>;

/** The fields that access will depend on after the import: the export's, and those of the store that stay. */
export function fieldsInUse(
  { objects, rules, territories, sharingSets, restrictions }: Setup,
  known: Known,
): FieldUse[] {
  const stays = ({ by, id, on }: FieldUse): boolean => {
    if (by === 'object') return objects.get(id)?.secondParent === undefined;
    if (by === 'sharingSet') return sharingSets.file === undefined;
    if (by === 'territory') return territories.things.get(id)?.rules === undefined;
    if (by === 'restriction') return restrictions.file === undefined || restrictions.skipped?.has(id) === true;
    return rules.get(on)?.skipped?.has(id) ?? true;
  };
  return [
    ...known.uses.filter(stays),
    ...[...rules.values()]
      .flatMap(({ things }) => [...things.values()])
      .flatMap(({ id, command }) => usesOf('rule', id, command.object, command.criteria ?? [])),
    ...[...territories.things.values()].flatMap(({ id, rules: own = [] }) =>
      own.flatMap(({ criteria }) => usesOf('territory', id, 'Account', criteria)),
    ),
    ...[...sharingSets.things.values()].flatMap(({ id, mappings }) => usesOfMappings(id, mappings)),
    ...[...restrictions.things.values()].flatMap(usesOfRestriction),
    ...[...objects.values()].flatMap(usesOfObject),
  ];
}

const gives = (sheet: Sheet, field: string): boolean => sheet.has(field) || (field === 'Name' && sheet.has('LastName'));

/** A field that access depends on is a gap while no file has given it. `grown` are the objects with new records. */
export function checkColumns(
  reading: Reading,
  objects: ReadonlyMap<string, ExportedObject>,
  uses: readonly FieldUse[],
  grown: ReadonlySet<string>,
): void {
  const { files, known, findings } = reading;
  const { org } = known;
  const everyObject = [...new Set(['User', ...known.objects.keys(), ...grown])];
  const open = new Set<string>();
  for (const use of uses.filter(({ field }) => field !== 'OwnerId')) {
    const { on, field, via } = use;
    const key = `${on}:${via === undefined ? (use.object ?? '') : via.field}.${field}`;
    const object = use.object ?? (via && targetOf(reading, objects, via.object, via.field));
    const places = object === undefined ? everyObject : [object];
    const sheets = places.flatMap((place) => files.sheetsOf(place));
    const giving = sheets.filter((sheet) => gives(sheet, field));
    if (giving.length > 0 && (object === undefined || giving.length === sheets.length)) continue;
    open.add(key);
    if (!grown.has(on) && !hasRecords(org, on)) continue;
    const isNew = grown.has(on) || !known.uses.some((old) => old.on === on && old.field === field);
    if (!grown.has(object ?? '') && (!isNew || places.some((place) => known.holds(place, field)))) continue;
    const why = `access to ${on} depends on "${field}"${object === on ? '' : ` of ${object ?? 'a related record'}`}, which no file gives`;
    findings.gap(`column:${key}`, 'unknown', why, on);
  }
  findings.settle('column', (key) => !open.has(key));
}
