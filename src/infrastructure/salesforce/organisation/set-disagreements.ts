import { effective } from '../../../domain/permissions/abilities';
import type { Reading } from '../reading';
import { type Claims, warnIfAtOdds, warnIfListsDiffer, warnOfMissingRow } from './disagreements';
import { ABILITIES, customIn, type ObjectRows, type Statement, statedByFile, statedByRow } from './permission-sets';
import type { Listing, SetCatalogue } from './set-catalogue';

/** Warns of whatever the file of a set, a profile or a group says otherwise than its rows. */
export function compareWithRows(
  reading: Reading,
  catalogue: SetCatalogue,
  objectRows: ObjectRows,
  listing: Listing,
): void {
  const { findings, files, options } = reading;
  const { kind, id, setId, rows, custom, components } = listing;
  const source = listing.files.at(-1);
  if (source === undefined) return;
  const { file, rank, root } = source;
  const tableOf = (name: Parameters<typeof files.sheets>[0]): string => files.sheets(name).at(-1)?.path ?? '';
  const isWhole = options.partial !== true;
  const table = kind === 'muting' ? '' : tableOf(kind === 'group' ? 'PermissionSetGroup' : 'PermissionSet');
  if (rows.length === 0 && kind !== 'profile' && table !== '' && isWhole) warnOfMissingRow(findings, id, file, table);

  if (kind === 'group') {
    if (components === undefined || !isWhole) return;
    const inFile = root.all('permissionSets').map(({ content }) => catalogue.named('set', content)?.id ?? content);
    const items = components.ids
      .map((part) => catalogue.byId.get(part))
      .flatMap((it) => (it?.kind === 'set' ? it.id : []));
    const inRows = { file: tableOf('PermissionSetGroupComponent'), rank: components.rank, items };
    return warnIfListsDiffer(findings, id, 'member', { file, rank, items: inFile }, inRows);
  }

  const inFile = listing.files.map((it) => statedByFile(reading, it, kind !== 'profile'));
  /** Salesforce writes View All Data and Modify All Data into the row of every object, and a file need not. */
  const claims = (statements: readonly Statement[], object: string, rival: Statement): Claims['says'] => {
    const last = statements.findLast((it) => ABILITIES.some((ability) => it.says(object, ability)));
    const everywhere =
      kind === 'muting' ? [] : (inFile.findLast(({ granted }) => granted.has('*'))?.granted.get('*') ?? []);
    const listed = [...(last?.granted.get(object) ?? []), ...(object === '*' ? [] : everywhere)];
    const has = (kind === 'muting' ? listed : effective(listed)).filter((ability) => rival.says(object, ability));
    return { [`permission on "${object}"`]: last && ABILITIES.filter((it) => has.includes(it)).join(' ') };
  };
  const compare = (objects: Iterable<string>, inRows: Statement, path: string): void => {
    const all = (statements: readonly Statement[]): Claims['says'] =>
      Object.fromEntries([...objects].flatMap((object) => Object.entries(claims(statements, object, inRows))));
    warnIfAtOdds(
      findings,
      id,
      { file, rank, says: all(inFile) },
      { file: path, rank: inRows.rank, says: all([inRows]) },
    );
  };
  // The table may have been exported for only some objects.
  if (setId !== undefined) compare(objectRows.objects, objectRows.of(setId), tableOf('ObjectPermissions'));
  for (const row of rows) {
    compare(['*'], statedByRow(row), row.file);
    const needs = {
      file,
      rank,
      says: { HasActivationRequired: kind === 'set' ? (root.flag('hasActivationRequired') ?? false) : undefined },
    };
    // The row's flag is taken, whichever comes later.
    warnIfAtOdds(findings, id, needs, {
      file: row.file,
      rank: Infinity,
      says: { HasActivationRequired: row.flag('HasActivationRequired') },
    });
  }
  if (custom !== undefined && isWhole && (kind === 'set' || root.first('customPermissions'))) {
    const inRows = { file: tableOf('SetupEntityAccess'), rank: custom.rank, items: custom.names };
    warnIfListsDiffer(findings, id, 'custom permission', { file, rank, items: customIn(source) }, inRows);
  }
}
