import type { VNode } from 'preact';
import { Matches } from '../../../../application/answers';
import { Report } from '../../../../application/console-views/answers';
import { Choice } from '../parts/choice';
import { PeriodFields, useReversal } from '../parts/dates';
import { Download } from '../parts/download';
import { GapNote } from '../parts/gaps';
import { Pager, usePage } from '../parts/pager';
import { Picker } from '../parts/picker';
import { Awaited, Empty } from '../parts/states';
import { sentence, timeOf } from '../parts/wording';
import { useAnswer } from '../service/answer';
import { goAfresh, type Query, useAddress, useParameters } from '../shell/address';
import type { PageProps } from '../shell/page';
import { Stretches } from './stretches';
import './report.css';

interface ChipProps {
  readonly kind: 'user' | 'record';
  readonly id: string;
  readonly at: number;
  readonly onRemove: () => void;
}

const Chip = ({ kind, id, at, onRemove }: ChipProps): VNode => {
  const [match] = useAnswer(Matches, { path: '/v1/search', query: { kind, id, at } }).value?.matches ?? [];
  return (
    <li>
      <span>
        {match?.name ?? id} <small>{match?.detail ?? kind}</small>
      </span>
      <button class="clear" aria-label={`Remove ${match?.name ?? id}`} onClick={onRemove}>
        ×
      </button>
    </li>
  );
};

const ReportCard = ({ query }: { readonly query: Query }): VNode => {
  const answer = useAnswer(Report, { path: '/console/api/report', query: { ...query, page: usePage() } });
  return (
    <Awaited answer={answer}>
      {(report) => (
        <section class="card" aria-label="Stretches of access">
          <header>
            <div>
              <h2>Who had access</h2>
              {report.start <= report.end && (
                <p class="quiet">
                  {timeOf(report.start)} to {timeOf(report.end)}. A new bar starts when the level or the reasons change.
                  {report.rows.some((row) => row.fromEarliest ?? row.toEarliest) &&
                    ' It is hatched where a change lies somewhere between two exports.'}
                </p>
              )}
            </div>
            <Download
              label="Download workbook"
              name="access-report.xlsx"
              request={{ path: '/console/api/report-xlsx', query }}
            />
          </header>
          {report.warnings.map((warning) => (
            <p key={warning} class="note">
              {sentence(warning)}
            </p>
          ))}
          <GapNote gaps={report.gaps} on="this period" />
          {report.rows.length === 0 ? (
            <Empty title="Nobody had such access in this period" />
          ) : (
            <Stretches report={report} isOpen={query.to === null} />
          )}
          <Pager shown={report.rows.length} total={null} more={report.more} />
        </section>
      )}
    </Awaited>
  );
};

export const ReportPage = ({ overview: { position: at, objects } }: PageProps): VNode => {
  const parameter = useParameters();
  const { searchParams } = useAddress();
  const idsOf = (kind: string): string[] => [...new Set(searchParams.getAll(kind))].filter((id) => id !== '');
  const chosen = { record: idsOf('record'), user: idsOf('user') };
  const [object, min, from, to] = ['object', 'min', 'from', 'to'].map(parameter);
  const reversal = useReversal();
  const picker = (kind: ChipProps['kind']): VNode => (
    <Picker
      label={`Add a ${kind}`}
      kind={kind}
      deleted
      at={at}
      value={null}
      onPick={(id) => id !== null && goAfresh({ [kind]: [...new Set([...chosen[kind], id])] })}
    />
  );
  const chips = (['record', 'user'] as const).flatMap((kind) =>
    chosen[kind].map((id) => (
      <Chip
        key={kind + id}
        {...{ kind, id, at }}
        onRemove={() => goAfresh({ [kind]: chosen[kind].filter((other) => other !== id) })}
      />
    )),
  );
  return (
    <>
      <div class="toolbar">
        {picker('record')}
        {picker('user')}
        <Choice label="Object" name="object" none="Every object" options={objects} />
        <Choice label="At least" name="min" none="Read" options={['Edit', 'All']} />
        <PeriodFields />
      </div>
      {chips.length > 0 && (
        <ul class="chips" aria-label="Asked about">
          {chips}
        </ul>
      )}
      {reversal ??
        (chips.length > 0 || object ? (
          <ReportCard query={{ ...chosen, object, min, from, to, at }} />
        ) : (
          <Empty title="Choose records or users">
            Each stretch of access then shows as a bar, with its reasons and who began and ended it. Without dates, the
            period is the whole log.
          </Empty>
        ))}
    </>
  );
};
