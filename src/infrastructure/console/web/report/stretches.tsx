import { Fragment, type VNode } from 'preact';
import type { Report, Stretch } from '../../../../application/console-views/answers';
import { useRoomFor } from '../parts/cell';
import { LevelTag } from '../parts/level';
import { counted, percent, timeOf } from '../parts/wording';
import { pageHref } from '../shell/address';
import { type Axis, axisOf } from './axis';

const TICK_WIDTH = 90;
const MOST_TICKS = 8;

/** A change that only two exports date lies between two times. */
const whenOf = (time: string, earliest: string | null): string =>
  earliest === null ? timeOf(time) : `between ${timeOf(earliest)} and ${timeOf(time)}`;

const Bar = ({ row, axis: { placeOf, ticks } }: { readonly row: Stretch; readonly axis: Axis }): VNode => {
  const { level, from, fromEarliest, to, toEarliest } = row;
  const surelyTo = toEarliest !== null && toEarliest < from ? from : toEarliest;
  const part = (kind: string, start: string, end: string | null): VNode => {
    const [left, right] = [placeOf(start), end === null ? 1 : placeOf(end)];
    return <span class={kind} style={{ left: percent(left), width: percent(right - left) }} />;
  };
  return (
    <div class={`track ${level.toLowerCase()}`} aria-hidden>
      {ticks.map(({ place }) => (
        <i key={place} style={{ left: percent(place) }} />
      ))}
      {fromEarliest !== null && part('held perhaps', fromEarliest, from)}
      {part(to === null ? 'held still' : 'held', from, surelyTo ?? to)}
      {surelyTo !== null && part('held perhaps', surelyTo, to)}
    </div>
  );
};

const Row = ({ row, axis }: { readonly row: Stretch; readonly axis: Axis }): VNode => {
  const { user, record, fromPosition, to, toPosition, reasons, moreReasons } = row;
  const commit = (at: number, words: string): VNode => (
    <a href={pageHref('/timeline', { user, record, at })}>{words}</a>
  );
  return (
    <li class="stretch">
      <div class="holder">
        <a href={pageHref('/why', { user, record, at: fromPosition })}>{row.userName}</a>
        <LevelTag level={row.level} />
      </div>
      <Bar row={row} axis={axis} />
      <div class="grounds">
        {reasons.map(({ story }, index) => (
          <p key={index}>{story}</p>
        ))}
        {moreReasons > 0 && <p class="quiet">And {counted(moreReasons, 'more reason')}.</p>}
        <small>
          <span>
            From {commit(fromPosition, whenOf(row.from, row.fromEarliest))}, granted by: {row.grantedBy}.
          </span>{' '}
          <span>
            {to === null || toPosition === null ? (
              'Still held.'
            ) : (
              <>
                To {commit(toPosition, whenOf(to, row.toEarliest))}, ended by: {row.endedBy}.
              </>
            )}
          </span>
        </small>
      </div>
    </li>
  );
};

/** Each stretch of access as a bar. Every record repeats the axis, so that one is always near. */
export const Stretches = ({ report, isOpen }: { readonly report: Report; readonly isOpen: boolean }): VNode => {
  const { start, end, rows } = report;
  const axis = axisOf(start, end, isOpen, Math.min(MOST_TICKS, useRoomFor(TICK_WIDTH)));
  return (
    <ol class="stretches">
      {rows.map((row, index) => (
        <Fragment key={index}>
          {row.record !== rows[index - 1]?.record && (
            <li class="record">
              <h3>
                {row.recordName}{' '}
                <small>{row.recordName === row.record ? row.object : `${row.object} · ${row.record}`}</small>
              </h3>
              <div class="axis" aria-hidden>
                {axis.ticks.map(({ place, label }) => (
                  <small key={place} style={{ '--place': percent(place) }}>
                    {label}
                  </small>
                ))}
              </div>
            </li>
          )}
          <Row row={row} axis={axis} />
        </Fragment>
      ))}
    </ol>
  );
};
