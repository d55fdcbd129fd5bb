import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { type AccessOption, WhyNot } from '../../../../application/answers';
import type { Why } from '../../../../application/console-views/answers';
import { type GrantLevel, type Level, RANK } from '../../../../domain/level';
import { Awaited } from '../parts/states';
import { counted, sentence } from '../parts/wording';
import { Rehearse } from '../rehearsal/rehearse';
import { useRehearsed } from '../rehearsal/rehearsed';
import { useAnswer } from '../service/answer';
import { hereWith, useParameters } from '../shell/address';

export const levelsAbove = (level: Level): GrantLevel[] =>
  (['Read', 'Edit', 'All'] as const).filter((each) => RANK[each] > RANK[level]);

const Listed = ({ title, children }: { readonly title: string; readonly children: VNode[] }): VNode | null =>
  children.length === 0 ? null : (
    <section aria-label={title}>
      <h3>{title}</h3>
      <ul>{children}</ul>
    </section>
  );

interface ItemProps {
  readonly story: string;
  /** The change that it is, or that makes up for it. */
  readonly option: AccessOption | null;
  readonly at: number;
}

const Item = ({ story, option, at }: ItemProps): VNode => (
  <li class="option">
    <div>
      {sentence(story)}
      {option && (
        <small>
          {option.story !== story && `${sentence(option.story)} `}
          Opens {counted(option.records, 'record')} to {counted(option.users, 'user')}
        </small>
      )}
    </div>
    {option && <Rehearse commands={option.commands} title={sentence(option.story)} at={at} />}
  </li>
);

/** Why a user lacks a level, and what would give it. A denial is explained unasked, and any other level on request. */
export const Shortfall = ({
  explanation: { user, record, level, position: at },
}: {
  readonly explanation: Why;
}): VNode | null => {
  const [levels, asked] = [levelsAbove(level), useParameters()('want')];
  const want = levels.find((each) => each === asked) ?? (level === 'None' ? 'Read' : undefined);
  const query = { user: user.id, record: record.id, want, at };
  const answer = useAnswer(WhyNot, useRehearsed(want ? { path: '/v1/check', query } : null));
  const [card, onArrival] = [useRef<HTMLElement>(null), useRef(asked)];
  useEffect(() => {
    if (asked !== onArrival.current) card.current?.scrollIntoView({ block: 'nearest' });
  }, [asked, answer.loading]);
  if (!want) return null;
  return (
    <section class="card shortfall" aria-label="Why not" ref={card}>
      <header>
        <h2>Why not {want}?</h2>
        <nav class="switch" aria-label="The level wanted">
          {levels.map((each) => (
            <a key={each} href={hereWith({ want: each })} aria-current={each === want}>
              {each}
            </a>
          ))}
        </nav>
      </header>
      <Awaited answer={answer}>
        {({ blockedBy, nearMisses, options, position }) => (
          <>
            <Listed title="Limits that no share gets past">
              {blockedBy.map(({ story }) => (
                <Item key={story} story={story} option={null} at={position} />
              ))}
            </Listed>
            <Listed title="Near misses">
              {nearMisses.map(({ story, option }) => (
                <Item key={story} story={story} option={option} at={position} />
              ))}
            </Listed>
            <section aria-label="Options">
              <h3>What would give it, the narrowest first</h3>
              {options.length === 0 && <p class="quiet">None of the changes that sharelog tries would.</p>}
              <ul>
                {options.map((option) => (
                  <Item key={option.story} story={option.story} option={option} at={position} />
                ))}
              </ul>
            </section>
          </>
        )}
      </Awaited>
    </section>
  );
};
