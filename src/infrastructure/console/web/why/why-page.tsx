import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Example, PAGE_SIZE, Why } from '../../../../application/console-views/answers';
import { GapNote } from '../parts/gaps';
import { LevelTag } from '../parts/level';
import { Picker } from '../parts/picker';
import { Awaited, Empty } from '../parts/states';
import { counted } from '../parts/wording';
import { Rehearsing, useRehearsed } from '../rehearsal/rehearsed';
import { useAnswer } from '../service/answer';
import { goAfresh, hereWith, pageHref, useParameters } from '../shell/address';
import type { PageProps } from '../shell/page';
import { Diagram } from './diagram';
import { HoldingsCard } from './holdings';
import { levelsAbove, Shortfall } from './shortfall';
import { Stories } from './stories';
import './why.css';

const MEANING = {
  None: '',
  Read: 'can view',
  Edit: 'can view and edit',
  All: 'can view, edit, share, transfer and delete',
};

const summaryOf = ({ active, frozen, level, paths, limits }: Why): string => {
  if (!active || frozen) return `${active ? 'A frozen' : 'An inactive'} user has no access to anything.`;
  if (paths.length === 0) return 'No ownership, share, rule, role, default or permission connects the two.';
  const count = paths.reduce((sum, { alike }) => sum + 1 + alike.count, 0);
  const reasons = counted(count, 'reason');
  if (limits.length === 0)
    return `They ${MEANING[level]} it, for ${reasons}.${count > 1 ? ' The highest level counts.' : ''}`;
  const granted = level === 'None' ? 'They are granted access' : `They ${MEANING[level]} it. They are granted more`;
  return `${granted}, for ${reasons}, but ${counted(limits.length, 'limit applies', 'limits apply')}.`;
};

const Verdict = ({ explanation }: { readonly explanation: Why }): VNode => {
  const { user, record, level } = explanation;
  const [next] = level === 'None' ? [] : levelsAbove(level);
  return (
    <header>
      <div>
        <h2 class="verdict" aria-live="polite">
          {user.name} has{' '}
          {level === 'None' ? (
            'no access to'
          ) : (
            <>
              <LevelTag level={level} /> on
            </>
          )}{' '}
          {record.name}
        </h2>
        <p class="quiet">{summaryOf(explanation)}</p>
      </div>
      {next && <a href={hereWith({ want: next })}>Why not {next}?</a>}
      <a href={pageHref('/timeline', { user: user.id, record: record.id })}>History of this access</a>
    </header>
  );
};

const Invitation = ({ at }: { readonly at: number }): VNode => {
  const { value } = useAnswer(Example, { path: '/console/api/example', query: { at } });
  return (
    <Empty title="Choose a user and a record">
      Both together draw the path between them. A record alone shows who has access, and a user alone what they can see.
      {value && (
        <a class="example" href={pageHref('/why', { user: value.user.id, record: value.record.id })}>
          Why can {value.user.name} see {value.record.name}?
        </a>
      )}
    </Empty>
  );
};

export const WhyPage = ({ overview: { position: at } }: PageProps): VNode => {
  const parameter = useParameters();
  const [user, record] = [parameter('user'), parameter('record')];
  const isPair = user !== null && record !== null;
  const [told, setTold] = useState(PAGE_SIZE);
  const answer = useAnswer(
    Why,
    useRehearsed(isPair ? { path: '/console/api/reasons', query: { user, record, at, told } } : null),
  );
  const choose = (name: string) => (id: string | null) => goAfresh({ [name]: id });
  return (
    <Rehearsing>
      <div class="toolbar">
        <Picker label="User" kind="user" at={at} value={user} onPick={choose('user')} />
        <Picker label="Record" kind="record" at={at} value={record} onPick={choose('record')} />
      </div>
      {user === null && record === null && <Invitation at={at} />}
      {isPair && (
        <Awaited answer={answer}>
          {(explanation) => (
            <>
              <section class="card">
                <Verdict explanation={explanation} />
                <GapNote gaps={explanation.gaps} on="this answer" />
                <Diagram explanation={explanation} />
                <Stories explanation={explanation} onMore={() => setTold(told * 4)} />
              </section>
              <Shortfall key={JSON.stringify([explanation.user.id, explanation.record.id])} explanation={explanation} />
            </>
          )}
        </Awaited>
      )}
      {record !== null && (!isPair || answer.value) && (
        <HoldingsCard
          key="users"
          title={answer.value?.level === 'None' ? 'Who does have access' : 'Everyone with access'}
          of={{ record }}
          withGaps={!isPair}
          at={at}
        />
      )}
      {record === null && user !== null && (
        <HoldingsCard key="records" title="What they can see" of={{ user }} at={at} withGaps />
      )}
    </Rehearsing>
  );
};
