import type { ExportedObject, RecordSet } from '../../../application/import/exported-org';
import { HARMLESS } from '../../../application/import/findings';
import type { FieldUse } from '../../../application/import/known';
import { isAccountChild } from '../../../domain/level';
import { isApiName } from '../../../domain/salesforce-ids';
import { longId } from '../ids';
import { parentOf } from '../metadata/objects';
import type { Directory } from '../organisation/directory';
import type { Reading } from '../reading';
import { rowsById, type Sheet } from '../sources/sheet';
import { type RecordContext, RecordSheet } from './record-sheet';

/** What one JavaScript Map can hold. */
const MAX_RECORDS = 2 ** 24 - 1;

export async function readRecordTypes({ files, known, options }: Reading, directory: Directory): Promise<void> {
  // The model has no record types, so no event ends the Id of one that is gone, or has another label now.
  const isWhole = files.sheets('RecordType').length > 0 && options.partial !== true;
  for (const to of isWhole ? [undefined, ...[...known.objects.keys()].map((id) => id.toLowerCase())] : [])
    for (const of of known.org.rowsWithIds('RecordType', to)) directory.ids.forget({ table: 'RecordType', of, to });
  for (const [id, row] of await rowsById(files.sheets('RecordType'), 'Name')) {
    const label = row.text('Name') ?? id;
    directory.recordTypes.set(id, label);
    directory.keepId({ table: 'RecordType', of: label, to: row.text('SobjectType')?.toLowerCase() }, row);
  }
}

export type Surveyed = RecordSet & { readonly readers: readonly RecordSheet[] };

/** Checks every file of records from end to end, and keeps nothing of a record but its Id. */
export async function readRecords(
  reading: Reading,
  directory: Directory,
  objects: ReadonlyMap<string, ExportedObject>,
  uses: readonly FieldUse[],
): Promise<Map<string, Surveyed>> {
  const { files, schema, known, findings } = reading;
  const sets = new Map<string, Surveyed>();
  const byObject = [...files.sheetsByObject('records', (name) => schema.object(name))];
  const depthOf = (object: string, below = 0): number => {
    const parent = parentOf(reading, objects, object)?.object;
    return parent === undefined || below > byObject.length ? below : depthOf(parent, below + 1);
  };
  for (const [object, sheets] of byObject.sort(([a], [b]) => depthOf(a) - depthOf(b))) {
    const context = {
      ...reading,
      object,
      directory,
      uses: [object, null].flatMap((it) => uses.filter((use) => use.object === it)),
    };
    const parent = parentOf(reading, objects, object);
    const isParent = (id: string): boolean =>
      parent !== undefined && (known.objectOf(id) === parent.object || sets.get(parent.object)?.has(id) === true);
    const model = objects.get(object)?.default;
    const isDetail =
      model === undefined ? known.objects.get(object)?.controlledByParent : model === 'ControlledByParent';
    const readers: RecordSheet[] = [];
    const lacks: [file: string, what: string, why: string][] = [];
    for (const sheet of sheets) {
      const column = parent && (parent.field ?? (await findParentColumn(context, sheet, parent.object, isParent)));
      if (parent !== undefined && (column === undefined || !sheet.has(column))) {
        lacks.push([sheet.path, 'parent', `no column gives the parent "${parent.object}", so new records have none`]);
      }
      if (!isDetail && !sheet.has('OwnerId')) {
        lacks.push([sheet.path, 'OwnerId', "there is no column OwnerId, so new records get their parent's owner"]);
      }
      const field = column && (parent.field ?? schema.fieldOfColumn(object, column));
      if (field && !isAccountChild(object) && isApiName(field))
        directory.ids.add({ table: 'ParentField', of: object }, field, sheet.rank);
      readers.push(new RecordSheet(context, sheet, column));
    }
    const set = await survey(readers, reading);
    sets.set(object, set);
    for (const [file, what, why] of lacks)
      findings.warn(file, object, why, set.hasNew ? { key: `lacks:${object}:${what}` } : HARMLESS);
    findings.settle(`lacks:${object}`, (what) => lacks.every(([, other]) => other !== what));
  }
  return sets;
}

async function survey(readers: readonly RecordSheet[], { onBytes, known }: Reading): Promise<Surveyed> {
  // The place of the last row with each Id, as that is the one that wins.
  const last = new Map<string, number>();
  let rows = 0;
  let hasNew = false;
  for (const reader of readers) {
    for await (const batch of reader.sheet.batches(onBytes)) {
      for (const row of batch) {
        if (last.size === MAX_RECORDS) row.refuse(`one object can have at most ${MAX_RECORDS} records in an import`);
        last.set(row.id(), rows++);
        hasNew ||= known.objectOf(row.id()) === undefined;
        reader.survey(row);
      }
    }
    reader.endSurvey();
  }
  return {
    file: readers.at(-1)?.sheet.path ?? '',
    size: last.size,
    hasNew,
    readers,
    has: (id) => last.has(id),
    gives: (column) => readers.every(({ sheet }) => sheet.has(column)),
    async *batches() {
      let place = 0;
      for (const reader of readers) {
        for await (const batch of reader.sheet.batches()) {
          const winners = last.size === rows ? batch : batch.filter((row) => last.get(row.id()) === place++);
          yield winners.map((row) => reader.read(row));
        }
      }
    },
  };
}

/**
 * The store knows an object's parent but not the name of its master-detail field. So when data comes without its metadata,
 * the parent is in the one column that holds Ids of the parent's records and that isn't a field already.
 */
async function findParentColumn(
  { object, known, findings }: RecordContext,
  sheet: Sheet,
  parent: string,
  isParent: (id: string) => boolean,
): Promise<string | undefined> {
  const fields = new Set([...known.fields(object)].map((field) => sheet.column(field)));
  for await (const batch of sheet.batches()) {
    if (batch.length === 0) continue;
    const candidates = sheet.table.headings.filter((heading) =>
      batch.some((row) => isParent(longId(row.cell(heading) ?? '') ?? '')),
    );
    const unclaimed = candidates.filter((heading) => !fields.has(sheet.column(heading)));
    const [column, another] = candidates.length === 1 ? candidates : unclaimed;
    if (column === undefined || another !== undefined) return undefined;
    const why = `its master-detail field is not in the files: "${column}" is taken for it, as it holds Ids of "${parent}"`;
    findings.warn(sheet.path, object, why, HARMLESS);
    return column;
  }
  return undefined;
}
