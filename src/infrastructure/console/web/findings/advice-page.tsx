import type { VNode } from 'preact';
import { Advice } from '../../../../application/console-views/draft-answers';
import { GapNote } from '../parts/gaps';
import { Worked } from '../parts/progress';
import { Empty } from '../parts/states';
import { sentence } from '../parts/wording';
import { Rehearse } from '../rehearsal/rehearse';
import { lasting } from '../service/lasting';
import { pageHref, useParameters } from '../shell/address';
import type { PageProps } from '../shell/page';
import { Findings, Fix } from './findings';

const useAdvice = lasting(Advice);

const TITLES = new Map([
  ['ownership-skew', 'Ownership skew'],
  ['portal-skew', 'Portal skew'],
  ['parent-child-skew', 'Parent and child skew'],
  ['redundant-rule', 'Redundant rule'],
  ['redundant-share', 'Redundant share'],
  ['stale-rule', 'Stale rule'],
  ['controlled-by-parent-candidate', 'Could follow its parent'],
  ['public-default-candidate', 'Could be public'],
  ['deferral-left-open', 'Deferral left open'],
  ['overlapping-restrictions', 'Overlapping restrictions'],
  ['no-profile', 'No profile'],
]);

type Finding = Advice['findings'][number];

const titleOf = ({ code }: Finding): string => TITLES.get(code) ?? code;

const TONES: Record<Finding['severity'], string> = { high: 'bad', medium: 'warn', low: 'info' };

const FindingCard = ({ finding, at }: { readonly finding: Finding; readonly at: number }): VNode => {
  const { code, severity, name, message, fix, loss, commands, step, user, record } = finding;
  return (
    <li class={`card finding ${TONES[severity]}`}>
      <header>
        <h2>
          <span class="quiet">{titleOf(finding)}:</span> {name}
        </h2>
        {(user ?? record) !== null && (
          <a href={pageHref('/why', { user, record })}>{record === null ? 'What they can see' : 'Who has access'}</a>
        )}
        {code === 'deferral-left-open' && <a href={pageHref('/timeline')}>See the window</a>}
        <span class={`tag ${TONES[severity]}`}>{severity}</span>
      </header>
      <p>{message}</p>
      <Fix text={fix}>
        {commands.length > 0 && (
          <Rehearse label="Rehearse this fix" title={sentence(step)} commands={commands} at={at} />
        )}
        {loss !== null && <p class="note">{loss}</p>}
      </Fix>
    </li>
  );
};

export const AdvicePage = ({ overview }: PageProps): VNode => {
  // Not as of the latest position but as of now: a deferral grows old while nothing is written.
  const query = { at: useParameters()('at') };
  const dependsOn = [overview.position, new Date().toISOString().slice(0, 13)];
  const answer = useAdvice({ path: '/console/api/findings', query, dependsOn });
  return (
    <>
      <GapNote gaps={overview.gaps} on="this advice" />
      <Worked answer={answer} at="Looking through the organisation">
        {({ position, findings }) =>
          findings.length === 0 ? (
            <Empty title="Nothing to advise">
              There is no skew, no rule or share that does nothing, no default that could be simpler, and no deferral
              left open.
            </Empty>
          ) : (
            <Findings findings={findings} titleOf={titleOf}>
              {(shown) => shown.map((finding, index) => <FindingCard key={index} finding={finding} at={position} />)}
            </Findings>
          )
        }
      </Worked>
    </>
  );
};
