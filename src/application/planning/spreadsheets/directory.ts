import { type AccountChild, isAccountChild } from '../../../domain/level';
import { memo } from '../../../domain/memo';
import type { Named, Rule } from '../../../domain/model';
import type { Org, Things } from '../../../domain/org';
import { lengthened } from '../../long-id';
import { usernameOf } from '../../queries/near-matches';

type Records = 'record' | 'Account' | AccountChild;
export type Listed = Exclude<keyof Things, 'gap' | 'restriction' | 'permission set'> | Records;

export interface Found {
  readonly kind: Listed;
  readonly id: string;
}

export const isRecords = (kind: Listed): kind is Records => kind === 'record' || kind === 'Account' || isAccountChild(kind);

/** What a name comes to whatever its letter case and spacing, and however its accents were composed. */
const folded = (name: string): string => name.normalize().replace(/\s+/g, ' ').trim().toLowerCase();

const enter = (index: Map<string, Named[]>, text: string | null, thing: Named): void => {
  const key = folded(text ?? '');
  if (key !== '' && !index.get(key)?.push(thing)) index.set(key, [thing]);
};

/** Finds what people mean by the text in a cell. A kind's names are indexed when the first is asked for. */
export class Directory {
  private readonly names = memo((kind: Listed) => this.index(kind, ({ name }) => name));
  private readonly ids = memo((kind: Listed) => this.index(kind, ({ id }) => id));
  private readonly usernames = memo((kind: 'user') => this.index(kind, (user) => usernameOf(user) ?? null));

  private readonly planned = memo<Listed, Set<string>>(() => new Set());
  private readonly earlier: Directory | undefined;

  /** @param earlier is the organisation for which the names were written. What they meant there comes first. */
  constructor(
    readonly org: Org,
    earlier?: Org,
  ) {
    this.earlier = earlier && new Directory(earlier);
  }

  /** Enters something that is about to be created. */
  add(kind: Listed, thing: Named): void {
    if (this.has(kind, thing.id)) return;
    enter(this.names(kind), thing.name, thing);
    enter(this.ids(kind), thing.id, thing);
    this.planned(kind).add(thing.id);
  }

  /** A rule as it is, or else as it was. */
  rule(id: string): Rule | undefined {
    return this.org.rule(id) ?? this.earlier?.rule(id);
  }

  /** The things that fit best: by id, Username, name, then name or id in another letter case. Several is ambiguous. */
  find(kinds: readonly Listed[], text: string): Found[] {
    const meant = this.earlier?.find(kinds, text) ?? [];
    if (meant.length > 0) return meant;
    // Reports show an Id in its short form, and a CSV guards text that looks like a formula with a quote.
    const texts = new Set([text, lengthened(text), text.replace(/^'/, '')]);
    const named = (kind: Listed, name: string): Named[] => this.names(kind).get(folded(name)) ?? [];
    const readings: ((kind: Listed, text: string) => readonly { id: string }[])[] = [
      (kind, id) => (this.has(kind, id) ? [{ id }] : []),
      (kind, name) => (kind === 'user' ? (this.usernames(kind).get(folded(name)) ?? []) : []),
      (kind, name) => named(kind, name).filter((thing) => thing.name === name),
      named,
      // Short Salesforce Ids of different things can differ in letter case alone.
      (kind, id) => (/^\w{15}(\w{3})?$/.test(id) && /\d/.test(id) ? [] : (this.ids(kind).get(folded(id)) ?? [])),
    ];
    for (const reading of readings) {
      for (const each of texts) {
        const found = kinds.flatMap((kind) => reading(kind, each).map(({ id }) => ({ kind, id })));
        if (found.length > 0) return found;
      }
    }
    return [];
  }

  private has(kind: Listed, id: string): boolean {
    if (!isRecords(kind)) return this.org.find(kind, id) !== undefined || this.planned(kind).has(id);
    const record = this.org.record(id);
    return record !== undefined && (kind === 'record' || record.object === kind);
  }

  private all(kind: Listed): Iterable<Named> {
    if (isRecords(kind)) return this.org.recordNames(kind === 'record' ? undefined : kind);
    // An import calls a rule by its object and its name.
    if (kind === 'rule') return this.org.all(kind).map(({ id }) => ({ id, name: id.slice(id.indexOf('.') + 1) }));
    return this.org.all(kind).map((thing) => ({ name: null, ...thing }));
  }

  private index(kind: Listed, textOf: (thing: Named) => string | null): Map<string, Named[]> {
    const index = new Map<string, Named[]>();
    for (const thing of this.all(kind)) enter(index, textOf(thing), thing);
    return index;
  }
}
