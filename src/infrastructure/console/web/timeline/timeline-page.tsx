import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { COMMITS_IN_A_CHART, Impact } from '../../../../application/console-views/answers';
import { Choice } from '../parts/choice';
import { PeriodFields, useReversal } from '../parts/dates';
import { Download } from '../parts/download';
import { GapNote } from '../parts/gaps';
import { ImpactView } from '../parts/impact';
import { usePage } from '../parts/pager';
import { Picker } from '../parts/picker';
import { Awaited, Empty } from '../parts/states';
import { counted } from '../parts/wording';
import { useAnswer } from '../service/answer';
import { go, goAfresh, hereWith, pageHref, type Query, useParameters } from '../shell/address';
import type { PageProps } from '../shell/page';
import { Chart } from './chart';
import { useHistory } from './stretches';
import './timeline.css';

type CommitsProps = Pick<PageProps, 'overview'> & { readonly scope: Query };

/** @param reveal counts the choices of a bar. Each brings the card into view, once it has its answer. */
const CommitCard = ({ overview, scope, reveal }: CommitsProps & { readonly reveal: number }): VNode => {
  const { position, reason } = overview;
  const answer = useAnswer(Impact, { path: '/console/api/commit', query: { ...scope, at: position, page: usePage() } });
  const isFiltered = Object.values(scope).some((value) => value !== null);
  const [card, revealed] = [useRef<HTMLElement>(null), useRef(0)];
  useEffect(() => {
    if (reveal <= revealed.current) return;
    card.current?.scrollIntoView({ block: 'nearest' });
    if (!answer.loading) revealed.current = reveal;
  }, [reveal, answer.loading]);
  return (
    <section class="card" aria-label="The chosen commit" ref={card}>
      <header>
        <h2>
          Position {position}
          {reason !== null && `: ${reason}`}
        </h2>
        <Download
          label="This commit as CSV"
          name={`audit-${position}.csv`}
          request={{ path: '/console/api/audit-csv', query: { ...scope, from: position, to: position } }}
        />
      </header>
      <Awaited answer={answer}>
        {(impact) => (
          <ImpactView
            ifNone={`It changed no access${isFiltered ? ' that the filters let through' : ''}`}
            impact={impact}
            hrefOf={({ user, record, after }) =>
              // Access that is gone has its path just before the commit.
              pageHref('/why', { user: user.id, record: record.id, at: after === 'None' ? position - 1 : position })
            }
          />
        )}
      </Awaited>
    </section>
  );
};

/** Where the chart ends, unless the address says: with the newest commit, or so that the chosen one is in the middle. */
const endFor = (chosen: number | null, latest: number): number =>
  chosen === null || latest - chosen < COMMITS_IN_A_CHART ? latest : chosen + COMMITS_IN_A_CHART / 2;

const Commits = ({ overview, scope }: CommitsProps): VNode => {
  const { latest, position } = overview;
  const parameter = useParameters();
  const range = { ...scope, from: parameter('from'), to: parameter('to'), at: latest };
  const point = parameter('at');
  // A position is known at once, and a date only once the overview has caught up with it.
  const chosen = point === null ? null : /^\d+$/.test(point) ? Number(point) : position;
  const until = Math.min(latest, Number(parameter('until')) || endFor(chosen, latest));
  const answer = useHistory({ ...range, until });
  const [choices, setChoices] = useState(0);
  const choose = (at: number): void => {
    go(hereWith({ at, until: until === endFor(at, latest) ? null : until, page: null }));
    setChoices(choices + 1);
  };
  return (
    <>
      <GapNote gaps={answer.failure ? [] : (answer.value?.gaps ?? [])} on="this period" />
      <Awaited answer={answer}>
        {(history) =>
          history.commits.length + history.pending === 0 ? (
            <Empty title="No access changed">
              No commit fits these filters. <a href={pageHref('/timeline')}>Clear them</a>
            </Empty>
          ) : (
            <section class="card" aria-label="Gains and losses">
              <header>
                <div>
                  <h2>{counted(history.commits.length, 'commit')}</h2>
                  <p class="quiet">Choose one to see who it affected, and every page as of then.</p>
                </div>
                {history.earlier !== null && history.pending === 0 && (
                  <button onClick={() => go(hereWith({ until: history.earlier }))}>‹ Earlier commits</button>
                )}
                {until < latest && <button onClick={() => go(hereWith({ until: latest }))}>Newest commits ›</button>}
                <Download
                  label="Totals as CSV"
                  name="timeline.csv"
                  request={{ path: '/console/api/history-csv', query: range }}
                />
                <Download
                  label="Every change as CSV"
                  name="audit.csv"
                  request={{ path: '/console/api/audit-csv', query: range }}
                />
              </header>
              <Chart history={history} until={until} chosen={chosen} onChoose={choose} />
            </section>
          )
        }
      </Awaited>
      {chosen !== null && position > 0 && !answer.failure && (
        <CommitCard overview={overview} scope={scope} reveal={chosen === position ? choices : 0} />
      )}
    </>
  );
};

export const TimelinePage = ({ overview }: PageProps): VNode => {
  const parameter = useParameters();
  const scope = { user: parameter('user'), record: parameter('record'), object: parameter('object') };
  // The chart runs to the latest commit, whichever is chosen, so a filter may name whatever the log has ever had.
  const picker = (kind: 'user' | 'record', label: string, placeholder: string): VNode => (
    <Picker
      {...{ kind, label, placeholder }}
      deleted
      at={overview.latest}
      value={scope[kind]}
      onPick={(id) => goAfresh({ [kind]: id })}
    />
  );
  return (
    <>
      <div class="toolbar">
        {picker('user', 'User', 'Everyone')}
        {picker('record', 'Record', 'Every record')}
        <Choice label="Object" name="object" none="Every object" options={overview.objects} />
        <PeriodFields />
      </div>
      {useReversal() ?? <Commits overview={overview} scope={scope} />}
    </>
  );
};
