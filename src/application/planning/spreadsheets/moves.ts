import { quote } from '../../../domain/codecs/shape';
import type { Command } from '../../../domain/commands';
import { isClosed } from '../../../domain/records/ownership';
import { columnsHeaded, OPTIONS, type Reading } from './columns';
import type { TransferFlags } from './layouts';
import { BadRow, type Field, isNone, type Reader, type Row } from './row';

// The rows that send something somewhere: to an owner, a role, a parent or a territory.

type OptionColumns = Readonly<Record<'keepTeam' | 'withChildren' | 'openOnly', readonly number[]>>;

const flagsOf = (row: Row, columns: OptionColumns): TransferFlags => {
  const children = /^open( opportunities)?( only)?$/i.test(row.text(columns.withChildren))
    ? 'open'
    : row.flag(columns.withChildren, 'withChildren', 'true, false or open');
  const openOnly = row.flag(columns.openOnly, OPTIONS.openOnly);
  if (openOnly && children === false)
    throw new BadRow(`${OPTIONS.openOnly} moves children, and ${OPTIONS.withChildren} says not to`);
  const withChildren = openOnly ? 'open' : children;
  return { ...(row.flag(columns.keepTeam, 'keepTeam') && { keepTeam: true }), ...(withChildren && { withChildren }) };
};

/** Whether a row's `Current` column is right, or the row is done already. */
const isUpToDate = (row: Row, { layout, subject, target, today }: Reading): boolean => {
  const { org } = row.directory;
  const [{ id } = { id: '' }, another] = row.candidates(subject);
  if (another) return true;
  const places = layout.shape === 'list' ? layout.current(org, id) : [layout.current(org, id) ?? []].flat();
  const holds = (field: Field): boolean =>
    isNone(row.text(field.columns))
      ? places.length === 0
      : row.candidates(field).some(({ kind, id }) => places.includes(layout.shape === 'owner' ? `${kind}:${id}` : id));
  return row.text(today.columns) === '' || holds(today) || holds(target);
};

const commandsOf = (row: Row, reading: Reading, options: OptionColumns): Command[] => {
  const { layout, subject, target, former, today } = reading;
  const { org } = row.directory;
  const [what, where] = [row.text(subject.columns), row.text(target.columns)];
  const showsToday = today.columns.length > 0;
  if (showsToday && what !== '') row.expect(isUpToDate(row, reading));
  if (where === '' && showsToday) return [];
  if (where === '' && (what === '' || layout.shape === 'owner' || layout.shape === 'list')) return row.skip();
  if (what === '') throw new BadRow(`the row does not say what goes to ${quote(where)}`);
  const [id, to] = [row.id(subject), row.idOrNone(target)];

  if (layout.shape === 'list') {
    const from = row.idOrNone(former);
    if (from === null && to === null) throw new BadRow('(none) needs an Old Territory to leave');
    return [
      ...(from !== null && from !== to ? [layout.leave(id, from)] : []),
      ...(to === null ? [] : [layout.join(id, to)]),
    ];
  }
  if (layout.shape === 'owner') {
    if (to === null) throw new BadRow('a record cannot be without an owner');
    const staysPut = row.flag(options.openOnly, OPTIONS.openOnly) && isClosed(org, id);
    return staysPut
      ? row.skip('a closed opportunity stays with its owner')
      : [layout.move(id, to, flagsOf(row, options))];
  }
  const current = layout.current(org, id);
  if (where === '' && current != null) {
    const choice = `Write (none) to take it out of ${quote(current)}, or delete the row to leave it there`;
    throw new BadRow(`the row does not say where ${quote(what)} goes. ${choice}`);
  }
  return [layout.move(id, to)];
};

/** Only a territory is ever left by name, and only a transfer has options. */
export const moveReader = (headings: readonly string[], reading: Reading): Reader => {
  const { layout, subject, target, former, today } = reading;
  const column = (heading: string): number[] => (layout.shape === 'owner' ? columnsHeaded(headings, heading) : []);
  const options = {
    keepTeam: column(OPTIONS.keepTeam),
    withChildren: column(OPTIONS.withChildren),
    openOnly: column(OPTIONS.openOnly),
  };
  const fields = [subject, target, layout.shape === 'list' ? former : today];
  return {
    layout: layout.name,
    columns: [...fields.flatMap(({ columns }) => columns), ...Object.values(options).flat()],
    read: (row) => commandsOf(row, reading, options),
  };
};
