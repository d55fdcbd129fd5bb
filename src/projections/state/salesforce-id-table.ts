import type { RowKey } from '../../domain/org';
import type { Arena } from '../storage/arena';
import { IdTable } from '../storage/id-table';
import type { Moment } from '../storage/moment';
import { Relation } from '../storage/relation';
import type { Texts } from '../storage/texts';

/** These can have millions of rows, so each goes by the number that its record has already. */
const ON_RECORDS: readonly RowKey['table'][] = [
  'Share',
  'TeamMember',
  'ObjectTerritory2Association',
  'AccountContactRelation',
];

const restOf = ({ table, to, reason }: Omit<RowKey, 'of'>): string =>
  JSON.stringify([table, to ?? null, reason ?? null]);

/** Salesforce's Ids, off the JavaScript heap. No access is computed from them, so they are no part of the structure. */
export class SalesforceIdTable {
  /** (what a row is of, the rest of its key) holds the number of a text. */
  private readonly relation: Relation;
  private readonly subjects: IdTable;
  private readonly rests: IdTable;
  private readonly texts: Texts;

  constructor(
    arena: Arena,
    private readonly records: Pick<IdTable, 'find'>,
  ) {
    this.relation = new Relation(arena);
    this.subjects = new IdTable(arena);
    this.rests = new IdTable(arena);
    this.texts = arena.texts();
  }

  get(key: RowKey, at: Moment): string[] {
    if (this.texts.size === 0) return [];
    const subject = (ON_RECORDS.includes(key.table) ? this.records : this.subjects).find(key.of);
    const text = this.relation.get(subject, this.rests.find(restOf(key)), at);
    return text ? this.texts.get(text).split(' ') : [];
  }

  subjectsOf(key: Omit<RowKey, 'of'>, at: Moment): string[] {
    return this.relation.lefts(this.rests.find(restOf(key)), at).map((subject) => this.subjects.get(subject));
  }

  set(key: RowKey, ids: readonly string[]): void {
    const subject = ON_RECORDS.includes(key.table) ? this.records.find(key.of) : this.subjects.intern(key.of);
    this.relation.set(subject, this.rests.intern(restOf(key)), ids.length > 0 ? this.texts.add(ids.join(' ')) : 0);
  }
}
