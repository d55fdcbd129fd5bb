import type { VNode } from 'preact';
import { type Impact, type NamedChange, PAGE_SIZE } from '../../../../application/console-views/answers';
import { Changes, type Counted, type Rehearsed } from '../../../../application/console-views/draft-answers';
import { ImpactView } from '../parts/impact';
import { onPage, usePage } from '../parts/pager';
import { Picker } from '../parts/picker';
import { Worked, Working } from '../parts/progress';
import { Failed } from '../parts/states';
import { counted } from '../parts/wording';
import { type Answer, useAnswer } from '../service/answer';
import type { LongAnswer } from '../service/lasting';
import { go, hereWith, pageHref, useParameters } from '../shell/address';
import { about, type Draft } from './draft';

// An outcome is counted once. Its first pages come with it, and others are fetched several at a time and kept.

type Rows = readonly NamedChange[];

/** By user and page. */
const fetched = new WeakMap<Counted, Map<string, Rows>>();

/** A page that came with the outcome, or can be filtered from what did. */
const atHand = ({ changes, gains, losses, byUser }: Counted, user: string | null, page: number): Rows | undefined => {
  const isAll = changes.length === gains + losses;
  if (user === null) return isAll || page * PAGE_SIZE <= changes.length ? onPage(changes, page) : undefined;
  const theirs = changes.filter((change) => change.user.id === user);
  return isAll && byUser.some(({ id }) => id === user) ? onPage(theirs, page) : undefined;
};

interface Listing {
  readonly draft: Draft;
  readonly outcome: Counted;
  readonly afterResume: boolean;
  readonly user: string | null;
}

const useRows = ({ draft, outcome, afterResume, user }: Listing): Omit<Answer<Rows>, 'loading'> => {
  const page = usePage();
  const pages = fetched.get(outcome) ?? new Map<string, Rows>();
  fetched.set(outcome, pages);
  const keyOf = (each: number): string => JSON.stringify([user, each]);
  const known = atHand(outcome, user, page) ?? pages.get(keyOf(page));
  const query = { user, page, afterResume: String(afterResume) };
  const answer = useAnswer(Changes, known ? null : about(draft, { path: '/console/api/changes', query }));
  const run = answer.loading ? undefined : answer.value?.changes;
  for (let next = 0; run && (next === 0 || next * PAGE_SIZE < run.length); next++)
    pages.set(keyOf(page + next), onPage(run, next + 1));
  return { ...answer, value: known ?? pages.get(keyOf(page)) };
};

/** The warnings stay those of the whole change. */
const onlyFor = (outcome: Counted, user: string): Impact => {
  const { gains = 0, losses = 0, name = user } = outcome.byUser.find(({ id }) => id === user) ?? {};
  const alone = (records: number): Impact['largestGains'] =>
    records > 0 ? [{ user: { id: user, name }, records }] : [];
  const totals = { gains, losses, records: gains + losses, users: Math.sign(gains + losses) };
  return { ...outcome, ...totals, largestGains: alone(gains), largestLosses: alone(losses) };
};

const Listed = (listing: Listing): VNode => {
  const { outcome, afterResume, user } = listing;
  const { value: changes, failure, retry } = useRows(listing);
  if (failure) return <Failed failure={failure} retry={retry} />;
  // The address may name a user in another way than by their id, which only the rows then tell.
  const id = changes?.[0]?.user.id ?? user ?? '';
  const totals = user === null ? outcome : onlyFor(outcome, id);
  if (!changes && totals.users === 0) return <Working at="Looking at this user" />;
  const draft = afterResume ? 'resumed' : 'applied';
  return (
    <ImpactView
      ifNone={user === null ? 'Nobody’s access would change' : 'This user’s access would not change'}
      impact={{ ...totals, changes: changes ?? [] }}
      instead={changes ? undefined : <Working at="Listing the changes" />}
      hrefOf={({ user, record }) => pageHref('/why', { user: user.id, record: record.id, at: null, draft })}
    />
  );
};

/** In a maintenance window little changes at once, so what follows the resumes is shown first. */
const Stages = ({ draft, outcome, user }: { draft: Draft; outcome: Rehearsed; user: string | null }): VNode => {
  const afterResume = useParameters()('when') !== 'now' && outcome.afterResume;
  const stage = (when: string | null, title: string, { gains, losses }: Counted): VNode => (
    <a href={hereWith({ when, page: null })} aria-current={(when === null) === Boolean(afterResume)}>
      {title} <small>{counted(gains + losses, 'change')}</small>
    </a>
  );
  return (
    <>
      {outcome.afterResume && (
        <>
          <p>Maintenance is deferred, so part of this change waits for the resumes.</p>
          <nav class="switch" aria-label="When">
            {stage('now', 'At once', outcome)}
            {stage(null, 'After the resumes', outcome.afterResume)}
          </nav>
        </>
      )}
      <Listed draft={draft} outcome={afterResume || outcome} afterResume={Boolean(afterResume)} user={user} />
    </>
  );
};

export const Outcome = ({
  draft,
  answer,
}: {
  readonly draft: Draft;
  readonly answer: LongAnswer<Rehearsed>;
}): VNode => {
  const user = useParameters()('user');
  return (
    <section class="card outcome" aria-label="Outcome">
      <header>
        <div>
          <h2>What it would do</h2>
          <p class="quiet">
            On position {draft.position}. {draft.sent ? 'It was sent to be written.' : 'Nothing has been written.'}
          </p>
        </div>
        <Picker
          label="Only for"
          kind="user"
          placeholder="Everyone"
          at={draft.position}
          value={user}
          onPick={(id) => go(hereWith({ user: id, page: null }))}
        />
      </header>
      <Worked answer={answer} at="Working out who gains and who loses" ifFailed="This change cannot be rehearsed">
        {(outcome) => <Stages draft={draft} outcome={outcome} user={user} />}
      </Worked>
    </section>
  );
};
