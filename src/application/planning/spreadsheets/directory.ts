import { type AccountChild, isAccountChild } from '../../../domain/level';
import { memo } from '../../../domain/memo';
import type { Named, Rule } from '../../../domain/model';
import type { Org, Things } from '../../../domain/org';
import type { Hindsight } from '../../commits/sources';
import { lengthened } from '../../long-id';
import { usernameOf } from '../../queries/near-matches';

type Records = 'record' | 'Account' | AccountChild;
export type Listed = Exclude<keyof Things, 'gap' | 'restriction' | 'permission set'> | Records;

export interface Found {
  readonly kind: Listed;
  readonly id: string;
}

export const isRecords = (kind: Listed): kind is Records =>
  kind === 'record' || kind === 'Account' || isAccountChild(kind);

/** What a name comes to whatever its letter case and spacing, and however its accents were composed. */
const folded = (name: string): string => name.normalize().replace(/\s+/g, ' ').trim().toLowerCase();

/** An import calls a rule by its object and its name. */
const ruleNamed = (id: string): Named => ({ id, name: id.slice(id.indexOf('.') + 1) });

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

  /** With hindsight, what a name meant when it was written comes first. */
  constructor(
    readonly org: Org,
    private readonly hindsight?: Hindsight,
  ) {
    this.earlier = hindsight?.earlier && new Directory(hindsight.earlier);
    for (const id of hindsight?.rules.keys() ?? []) this.add('rule', ruleNamed(id));
  }

  /** Enters something that is about to be created. */
  add(kind: Listed, thing: Named): void {
    if (this.has(kind, thing.id)) return;
    enter(this.names(kind), thing.name, thing);
    enter(this.ids(kind), thing.id, thing);
    this.planned(kind).add(thing.id);
  }

  /** The plainest text by which `find` comes to a thing, among some kinds: its name, its Username, or else its id. */
  textFor(kind: Exclude<Listed, Records>, id: string, among: readonly Listed[] = [kind]): string {
    const thing = { name: null, ...this.org.find(kind, id) };
    const leadsToIt = (text: string | null | undefined): boolean => {
      const [only, another] = text ? this.find(among, text) : [];
      return only?.id === id && only.kind === kind && !another && !/^\(none\)$|^(user|queue):/i.test(text ?? '');
    };
    return [thing.name, kind === 'user' ? usernameOf(this.org.user(id)) : null].find(leadsToIt) ?? id;
  }

  /** A rule as it is meant to be so far, or else as it was. */
  rule(id: string): Rule | undefined {
    return this.hindsight?.rules.get(id) ?? this.org.rule(id) ?? this.earlier?.rule(id);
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
    if (kind === 'rule') return this.org.all(kind).map(({ id }) => ruleNamed(id));
    return this.org.all(kind).map((thing) => ({ name: null, ...thing }));
  }

  private index(kind: Listed, textOf: (thing: Named) => string | null): Map<string, Named[]> {
    const index = new Map<string, Named[]>();
    for (const thing of this.all(kind)) enter(index, textOf(thing), thing);
    return index;
  }
}
