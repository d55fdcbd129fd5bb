import { memo } from '../../../domain/memo';
import type { Org, RowKey } from '../../../domain/org';
import { partsOf, type Principal } from '../../../domain/principal';
import { groupKey } from '../../../domain/salesforce-ids';
import { longId, looksLikeId } from '../../long-id';
import { type Cells, isDeveloperName, type LoaderRow, on, remove, Unknown } from './loader-row';

export const isSalesforceId = (id: string): boolean => looksLikeId(id) || longId(id.slice(0, 15)) === id;

type Named = 'role' | 'territory' | 'group' | 'queue';

const exported = (what: string): string => `import ${what}`;
const queried = (query: string): string => `an earlier step makes it, and then this gives it: ${query}`;
const FROM_RESULTS = 'an earlier step makes it: see inserted.csv, and the results of that job';

const linkName = ({ table, of, to, reason }: RowKey): string => JSON.stringify([table, of, to, reason ?? null]);

/** Salesforce's Ids as a load goes on. It never gives the model's id in place of one. */
export class Ids {
  /** What the load has made so far, as `kind:id`, and the links that it may have replaced. */
  private readonly made = new Set<string>();

  /** Who has each API name, by that name in small letters. */
  private readonly holders = memo((kind: Named) => new Map(this.org.all(kind).map(({ id }) => [id.toLowerCase(), id])));

  /** @param org has the facts just before each command. */
  constructor(readonly org: Org) {}

  /** Marks the row that makes a thing. */
  making(key: string, row: LoaderRow): LoaderRow {
    this.made.add(key);
    return on(key, row);
  }

  record(id: string): string | Unknown {
    return this.own(`record:${id}`, id, 'the record from Salesforce');
  }

  user(id: string): string | Unknown {
    return this.own(`user:${id}`, id, 'User.csv');
  }

  role(id: string): string | Unknown {
    return this.thing({ table: 'UserRole', of: id }, `role:${id}`, 'SELECT Id, DeveloperName FROM UserRole');
  }

  territory(id: string): string | Unknown {
    return this.thing({ table: 'Territory2', of: id }, `territory:${id}`, 'SELECT Id, DeveloperName FROM Territory2');
  }

  /** A `UserOrGroupId`. Salesforce keeps hidden groups for each role and territory. */
  principal(principal: Principal): string | Unknown {
    const { kind, thing, id } = partsOf(principal);
    if (kind === 'user') return this.user(id);
    return this.thing(groupKey(principal), `${thing ?? ''}:${id}`, 'SELECT Id, Type, DeveloperName FROM Group');
  }

  /** The one Id of something that no load makes. */
  only(key: RowKey, from = `${key.table}.csv with its column Id`): string | Unknown {
    const [id, another] = this.org.idsOf(key);
    return id !== undefined && another === undefined ? id : new Unknown(exported(from), key.of);
  }

  recordType(object: string, label: string): string | Unknown {
    const key = { table: 'RecordType', of: label, to: object.toLowerCase() } as const;
    const from = 'RecordType.csv with its columns Id, Name and SobjectType';
    return this.only(this.org.idsOf(key).length > 0 ? key : { ...key, to: null }, from);
  }

  /**
   * The name by which metadata calls a thing, unless an import had to make its id up. Salesforce ignores letter case in
   * these, so to deploy `sales_west` would overwrite `Sales_West`: only the first to have a name has it.
   */
  developerName(kind: Named, id: string): string | undefined {
    const isMadeUp = this.org.idsOf({ table: 'MadeUpName', of: `${kind}:${id}` }).length > 0;
    const holder = this.holders(kind).get(id.toLowerCase()) ?? id;
    if (holder !== id && this.org.find(kind, holder)) return undefined;
    this.holders(kind).set(id.toLowerCase(), id);
    return isDeveloperName(id) && !isMadeUp ? id : undefined;
  }

  /** The cells that find a territory, group or queue by its name, if it has one. */
  naming(kind: Exclude<Named, 'role'>, id: string): Cells {
    const DeveloperName = this.developerName(kind, id);
    if (kind !== 'territory') return { DeveloperName, Type: kind === 'group' ? 'Regular' : 'Queue' };
    const from = 'Territory2.csv with its column Territory2ModelId';
    return { DeveloperName, Territory2ModelId: this.only({ table: 'Territory2Model', of: '' }, from) };
  }

  /** A link has several Ids if Salesforce holds it twice. */
  link(key: RowKey): string[] {
    return this.made.has(linkName(key)) ? [] : this.org.idsOf(key);
  }

  /** Marks the row that adds a link, whose Id is from then on unknown. */
  linking(key: RowKey, row: LoaderRow): LoaderRow {
    return this.making(linkName(key), row);
  }

  onLink(key: RowKey, row: LoaderRow): LoaderRow {
    return on(linkName(key), row);
  }

  unlink(key: RowKey, object: string, where: Cells): LoaderRow[] {
    const known = this.link(key);
    const from = this.made.has(linkName(key))
      ? queried(`SELECT Id, ${Object.keys(where).join(', ')} FROM ${object}`)
      : exported(`${object}.csv with its column Id`);
    const ids = known.length > 0 ? known : [new Unknown(from)];
    return ids.map((id) => this.onLink(key, remove(object, id, this.byNames(where))));
  }

  /** Where a link's only unknown end is a territory or group that the load makes, a query can go by that one's name. */
  private byNames(where: Cells): Cells {
    const [[column, end] = [], another] = Object.entries(where).filter(([, cell]) => cell instanceof Unknown);
    if (another || !(end instanceof Unknown) || !end.made || (column !== 'Territory2Id' && column !== 'GroupId'))
      return where;
    const { kind, id } = partsOf(end.made);
    const names = kind === 'territory' || kind === 'group' || kind === 'queue' ? this.naming(kind, id) : {};
    if (names.DeveloperName === undefined || names.Territory2ModelId instanceof Unknown) return where;
    const through = Object.entries(names).map(([field, cell]) => [`${column.slice(0, -2)}.${field}`, cell] as const);
    return { ...where, [column]: undefined, ...Object.fromEntries(through) };
  }

  private own(key: string, id: string, from: string): string | Unknown {
    if (this.made.has(key)) return new Unknown(FROM_RESULTS, id, key);
    return isSalesforceId(id) ? id : new Unknown(exported(from), id);
  }

  private thing(row: RowKey, key: string, query: string): string | Unknown {
    const id = this.only(row);
    return id instanceof Unknown && this.made.has(key) ? new Unknown(queried(query), row.of, key) : id;
  }
}
