import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Matches } from '../../../../application/answers';
import { Remedy, Review } from '../../../../application/console-views/draft-answers';
import { DateField, useReversal } from '../parts/dates';
import { GapNote } from '../parts/gaps';
import { Picker } from '../parts/picker';
import { Worked } from '../parts/progress';
import { Empty } from '../parts/states';
import { sentence } from '../parts/wording';
import { Rehearse } from '../rehearsal/rehearse';
import { useAnswer } from '../service/answer';
import { lasting } from '../service/lasting';
import { ask } from '../service/requests';
import { goAfresh, hereWith, pageHref, useParameters } from '../shell/address';
import type { PageProps } from '../shell/page';
import { Findings, Fix } from './findings';

const useReview = lasting(Review);

type Finding = Review['findings'][number];

interface Question {
  readonly at: number;
  readonly since: string | null;
}

/** For an owner whose records the review has nobody to give to. */
const Handover = ({ finding: { user, message }, at }: { readonly finding: Finding; readonly at: number }): VNode => {
  const [heir, setHeir] = useState<string | null>(null);
  const known = useAnswer(
    Matches,
    heir === null ? null : { path: '/v1/search', query: { kind: 'user', id: heir, at } },
  );
  const name = known.value?.matches.find(({ id }) => id === heir)?.name;
  return (
    <>
      <Picker label="New owner" kind="user" at={at} value={heir} onPick={setHeir} />
      {name !== undefined && (
        <Rehearse
          label="Rehearse the transfer"
          title={`${message} Transfer to ${name}. That drops manual shares.`}
          commands={() => ask(Remedy, { path: '/console/api/handover', query: { user, heir, at } })}
          at={at}
        />
      )}
    </>
  );
};

const FindingCard = ({ finding, question }: { readonly finding: Finding; readonly question: Question }): VNode => {
  const { user, userName, manager, managerName, code, subject, title, message, fix, commands, lockOut } = finding;
  const remedy = { path: '/console/api/remedy', query: { ...question, user, code, subject } };
  return (
    <li class="card finding">
      <header>
        <div>
          <h2>
            <span class="quiet">{title}:</span> {userName}
          </h2>
          <small>
            {manager === null ? (
              'No manager'
            ) : (
              <>
                Manager: <a href={hereWith({ user: manager, page: null })}>{managerName}</a>
              </>
            )}
          </small>
        </div>
        <a href={pageHref('/why', { user })}>What they can see</a>
      </header>
      <p>{message}</p>
      {fix !== null && (
        <Fix text={fix}>
          {commands > 0 && (
            <Rehearse
              label="Rehearse this fix"
              title={`${message} ${fix}`}
              commands={() => ask(Remedy, remedy)}
              at={question.at}
            />
          )}
          {commands === 0 && code === 'locked-out-owner' && <Handover finding={finding} at={question.at} />}
        </Fix>
      )}
      {lockOut && (
        <Fix label={fix === null ? 'To withdraw it' : 'Or'} text={`${lockOut.step}. That takes away all their access.`}>
          <Rehearse label="Rehearse that" title={lockOut.step} commands={[lockOut.command]} at={question.at} />
        </Fix>
      )}
    </li>
  );
};

const Reviewed = ({ review, question }: { readonly review: Review; readonly question: Question }): VNode => {
  const only = useParameters()('user');
  const findings = review.findings.filter(
    (it) => only === null || [it.user, it.userName, it.manager, it.managerName].includes(only),
  );
  return (
    <>
      <GapNote gaps={review.gaps} on="this review" />
      {review.warnings.map((warning) => (
        <p key={warning} class="note">
          {sentence(warning)}
        </p>
      ))}
      {findings.length === 0 ? (
        <Empty title={review.findings.length > 0 ? 'Nothing for this user or their people' : 'Nothing to review'}>
          The review looks for View All and Modify All, for what locked-out users still hold, for access kept after a
          change of role, and for what external users can open.
        </Empty>
      ) : (
        <Findings findings={findings} titleOf={({ title }) => title}>
          {(shown) =>
            shown.map((finding) => (
              <FindingCard
                key={JSON.stringify([finding.user, finding.code, finding.subject])}
                finding={finding}
                question={question}
              />
            ))
          }
        </Findings>
      )}
    </>
  );
};

export const ReviewPage = ({ overview: { position: at } }: PageProps): VNode => {
  const parameter = useParameters();
  const question = { at, since: parameter('since') };
  const reversal = useReversal('since', 'at');
  const answer = useReview(reversal ? null : { path: '/console/api/review', query: question });
  return (
    <>
      <div class="toolbar">
        <Picker
          label="User or manager"
          kind="user"
          placeholder="Everyone"
          at={at}
          value={parameter('user')}
          onPick={(user) => goAfresh({ user })}
        />
        <DateField label="Changes of role since" name="since" placeholder="The start of the log" />
      </div>
      {reversal ?? (
        <Worked answer={answer} at="Reviewing every user">
          {(review) => <Reviewed review={review} question={question} />}
        </Worked>
      )}
    </>
  );
};
