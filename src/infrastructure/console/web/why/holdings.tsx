import type { VNode } from 'preact';
import { Holdings } from '../../../../application/console-views/answers';
import { GapNote } from '../parts/gaps';
import { LevelTag } from '../parts/level';
import { Pager, usePage } from '../parts/pager';
import { Awaited, Empty } from '../parts/states';
import { counted } from '../parts/wording';
import { useRehearsed } from '../rehearsal/rehearsed';
import { useAnswer } from '../service/answer';
import { hereWith } from '../shell/address';

interface HoldingsProps {
  readonly title: string;
  readonly of: { readonly user: string } | { readonly record: string };
  readonly at: number;
  /** False where the page shows them already. */
  readonly withGaps: boolean;
}

/** The users on a record, or the records of a user. Each leads to its drawn path. */
export const HoldingsCard = ({ title, of, at, withGaps }: HoldingsProps): VNode => {
  const page = usePage();
  const answer = useAnswer(Holdings, useRehearsed({ path: '/console/api/holdings', query: { ...of, at, page } }));
  const listed = 'user' in of ? 'record' : 'user';
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {!answer.loading && answer.value?.total != null && (
          <span class="quiet">{counted(answer.value.total, listed)}</span>
        )}
      </header>
      {withGaps && <GapNote gaps={answer.value?.gaps ?? []} on="this list" />}
      <Awaited answer={answer}>
        {({ rows, total, more }) =>
          rows.length === 0 && page === 1 ? (
            <Empty
              title={listed === 'user' ? 'Nobody has access to this record' : 'This user has access to no record'}
            />
          ) : (
            <>
              <table>
                <thead>
                  <tr>
                    <th>{listed === 'user' ? 'User' : 'Record'}</th>
                    <th>Access</th>
                    <th>Why</th>
                  </tr>
                </thead>
                <tbody>
                  {rows.map((row) => (
                    <tr key={row[listed].id}>
                      <td>
                        <a
                          href={hereWith({ user: row.user.id, record: row.record.id, want: null, page: null })}
                          onClick={() => scrollTo(0, 0)}
                        >
                          {row[listed].name}
                        </a>
                        <small>{row[listed].detail}</small>
                      </td>
                      <td>
                        <LevelTag level={row.level} />
                      </td>
                      <td>{row.story}</td>
                    </tr>
                  ))}
                </tbody>
              </table>
              <Pager shown={rows.length} total={total} more={more} />
            </>
          )
        }
      </Awaited>
    </section>
  );
};
