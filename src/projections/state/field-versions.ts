import { type Fields, mergeFields, NO_FIELDS, parseFields, withoutNulls } from '../../domain/records/fields';
import type { Arena } from '../storage/arena';
import type { Ints } from '../storage/ints';
import type { Texts } from '../storage/texts';

// A record is written whole again once its patches have paid for that. So an update keeps little more than its own
// text, and a read parses a bounded multiple of the record, however many updates it has had.
const LEAST_PAYMENT = 12;
const SHARE_PAID = 0.25;

/**
 * The versions of records' fields, by number. A positive one is a whole record as JSON, a negative one is a patch on an
 * earlier version, and 0 has no fields.
 */
export class FieldVersions {
  private readonly wholes: Texts;
  /** The members of a JSON object, without its braces. */
  private readonly patches: Texts;
  /** Two cells for each patch: the version that it changes, and the bytes of the last whole that are still to be paid. */
  private readonly links: Ints;

  constructor(arena: Arena) {
    this.wholes = arena.texts();
    this.patches = arena.texts();
    this.links = arena.ints();
  }

  get(version: number): Fields {
    if (version >= 0) return version ? parseFields(this.wholes.get(version)) : NO_FIELDS;
    // Of the members of one name, JSON.parse takes the last.
    let tail = '}';
    for (; version < 0; version = this.links.get(-version * 2)) tail = `,${this.patches.get(-version)}${tail}`;
    return withoutNulls(parseFields(this.wholes.get(version).slice(0, -1) + tail));
  }

  add(fields: Fields): number {
    const json = JSON.stringify(fields);
    return json === '{}' ? 0 : this.wholes.add(json);
  }

  update(version: number, changes: Fields): number {
    const patch = JSON.stringify(changes).slice(1, -1);
    const owed = version < 0 ? this.links.get(-version * 2 + 1) : version && this.wholes.bytes(version);
    const left = owed - Math.max(LEAST_PAYMENT, Math.ceil(patch.length * SHARE_PAID));
    if (left <= 0 || patch === '') return this.add(mergeFields(this.get(version), changes));
    const number = this.patches.add(patch);
    this.links.set(number * 2, version);
    this.links.set(number * 2 + 1, left);
    return -number;
  }
}
