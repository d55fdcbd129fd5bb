import { quote } from '../../domain/codecs/shape';
import type { Command } from '../../domain/commands';
import { type Claim, claimOf } from '../../domain/locks/claim';
import { LockFacts } from '../../domain/locks/lock-facts';
import { locksOf } from '../../domain/locks/locks';
import { operationInWords } from '../../domain/locks/matrix';
import type { Engine } from '../log/engine';
import { commandInWords } from './command-wording';
import type { CommitError } from './commit';

interface Locker {
  readonly command: Command;
  readonly claim: Claim;
}

/** A command of a later commit that clashes with one of this commit's. `thing` is what both lock, as `kind:id`. */
export interface Clash {
  readonly position: number;
  readonly theirs: Locker;
  readonly ours: Locker & { readonly number: number };
  readonly thing: string | undefined;
}

const inWords = ({ command, claim: { operation } }: Locker): string =>
  commandInWords(command) + (operation ? ` (${operationInWords(operation)})` : '');

const factsAt = ({ kernel }: Engine, position: number): LockFacts => new LockFacts(kernel.view(position).org);

/** Holds a commit to the position that it was planned at: nothing written since may clash with it. */
export class BasedOn {
  private readonly mode = this.engine.kernel.latest.settings.locking;
  private readonly facts = factsAt(this.engine, this.engine.position);
  /** The commit's first command to hold each key. */
  private readonly held = new Map<string, Locker & { number: number }>();
  private count = 0;

  constructor(
    private readonly engine: Engine,
    private readonly position: number,
  ) {}

  /** Takes the locks of the commit's next command. */
  add(command: Command, accepted: boolean): void {
    const locker = { command, claim: claimOf(this.facts, command), number: ++this.count };
    for (const key of locksOf(locker.claim, this.mode).holds) if (!this.held.has(key)) this.held.set(key, locker);
    if (accepted) this.facts.follow(command);
  }

  /** The first clash, if there is one. */
  async conflict(): Promise<CommitError | undefined> {
    let first: Clash | undefined;
    // A commit is read to its end even after a clash, as only then is it checked against its hash.
    for await (const clash of this.clashes(() => first !== undefined)) first ??= clash;
    if (!first) return undefined;
    const { position, theirs, ours, thing } = first;
    const colon = thing?.indexOf(':') ?? 0;
    const why = thing
      ? `both lock the ${thing.slice(0, colon)} ${quote(thing.slice(colon + 1))}`
      : `they do not run together under ${this.mode} locking`;
    const clash = `command ${ours.number}, ${inWords(ours)}, clashes with ${inWords(theirs)} at position ${position}`;
    return {
      code: 'conflict',
      message: `${clash}: ${why}. The commit is based on position ${this.position}; plan it again`,
    };
  }

  /** It reads the commands of every later commit, unless `isEnough` says after one to stop. */
  async *clashes(isEnough = (): boolean => false): AsyncGenerator<Clash> {
    const { engine } = this;
    if (this.held.size === 0) return;
    for await (const commit of engine.commits(this.position + 1, engine.position)) {
      const { position, events } = commit.header;
      if (events.count === 0) continue;
      const facts = factsAt(engine, position - 1);
      for await (const page of commit.commands()) {
        for (const command of page) {
          const clash = this.clash({ command, claim: claimOf(facts, command) }, position);
          if (clash) yield clash;
          facts.follow(command);
        }
      }
      if (isEnough()) return;
    }
  }

  private clash(theirs: Locker, position: number): Clash | undefined {
    const keys = locksOf(theirs.claim, this.mode).excludes.filter((key) => this.held.has(key));
    const thing = keys.find((key) => theirs.claim.things.includes(key));
    const ours = this.held.get(thing ?? keys[0] ?? '');
    return ours && { position, theirs, ours, thing };
  }
}
