import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import type { CommitTotals, DeferralWindow } from '../../../../application/console-views/answers';
import { useRoomFor } from '../parts/cell';
import { counted, dayOf, percent, roughly, timeOf } from '../parts/wording';
import { scaleOf } from './scale';
import type { Charted } from './stretches';

interface ChartProps {
  readonly history: Charted;
  /** The last position that was asked for. */
  readonly until: number;
  readonly chosen: number | null;
  readonly onChoose: (position: number) => void;
}

/** The pixels that a date under the chart needs, and a figure on a bar. */
const [LABEL_WIDTH, FIGURE_WIDTH] = [130, 56];

export const titleOf = ({ reason, events }: CommitTotals): string =>
  events.length === 0 ? 'No change' : (reason ?? events.join(', '));

const totalsOf = ({ gains, losses }: CommitTotals): string =>
  `${counted(gains, 'gain')}, ${counted(losses, 'loss', 'losses')}`;

/** How far along the chart a position is: in the middle of its bar or, if it has none, between its neighbours. */
const placeOf = (position: number, commits: readonly CommitTotals[]): number =>
  commits.reduce((place, each) => place + (1 + Math.sign(position - each.position)) / 2, 0) / commits.length;

/** A window runs from the middle of the bar that opened it to the middle of the one that closed it. */
const Shade = ({ window, commits }: { window: DeferralWindow; commits: readonly CommitTotals[] }): VNode | null => {
  const [start, end] = [placeOf(window.from, commits), placeOf(window.to ?? Infinity, commits)];
  if (start === end) return null;
  return (
    <div class={`window ${window.of}`} style={{ left: percent(start), width: percent(end - start) }}>
      <span>
        {window.of === 'groups' ? 'Groups' : 'Rules'} deferred{window.to === null && ', still open'}
      </span>
    </div>
  );
};

/** Gains above the line and losses below it. Commits stand evenly apart, as a busy minute matters as much as a quiet month. */
export const Chart = ({
  history: { commits, windows, earlier, pending },
  until,
  chosen,
  onChoose,
}: ChartProps): VNode => {
  const id = useId();
  const [pointed, setPointed] = useState<number>();
  const indexOf = (position: number | null | undefined): number =>
    commits.findIndex((each) => each.position === position);
  const cursor = [indexOf(pointed), indexOf(chosen)].find((index) => index >= 0) ?? commits.length - 1;
  const current = commits[cursor];
  const { ticks, heightOf, logarithmic } = scaleOf(commits);
  // Room is kept for the bars to come, so that those on show stay under the pointer.
  const slots = commits.length + pending;
  const filled = { left: percent(pending / slots) };
  const stride = Math.ceil(slots / useRoomFor(LABEL_WIDTH));
  const hasFigures = slots <= useRoomFor(FIGURE_WIDTH);
  const isBetweenBars = chosen !== null && indexOf(chosen) < 0 && chosen > (earlier ?? 0) && chosen <= until;
  const labelOf = ({ at }: CommitTotals, index: number): string => {
    return commits[index - stride]?.at.startsWith(at.slice(0, 10)) ? at.slice(11, 16) : dayOf(at);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const to = { ArrowLeft: cursor - 1, ArrowRight: cursor + 1, Home: 0, End: commits.length - 1 }[event.key];
    if (event.altKey || event.metaKey) return;
    if (to !== undefined) setPointed((commits[to] ?? current)?.position);
    else if (current && (event.key === 'Enter' || event.key === ' ')) onChoose(current.position);
    else return;
    event.preventDefault();
  };
  const bar = (tone: string, count: number): VNode => (
    <span class={`half ${tone}`}>
      {count > 0 && <span class="bar" style={{ height: percent(heightOf(count)) }} />}
      {count > 0 && hasFigures && <small>{roughly(count)}</small>}
    </span>
  );

  return (
    <>
      <div class="legend">
        <span class="gain">Gains</span>
        <span class="loss">Losses</span>
        <span class="deferred">Maintenance deferred</span>
        <small>Pairs of user and record{logarithmic && ', on a logarithmic scale'}</small>
      </div>
      <div class="chart">
        <div class="windows" style={filled}>
          {windows.map((window) => (
            <Shade key={`${window.of}${window.from}`} window={window} commits={commits} />
          ))}
          {isBetweenBars && commits.length > 0 && (
            <div
              class="chosen"
              title={`The filters leave out position ${chosen}`}
              style={{ left: percent(placeOf(chosen, commits)) }}
            >
              <small>Position {chosen}</small>
            </div>
          )}
        </div>
        <div class="plot">
          {[0, ...ticks, ...ticks.map((tick) => -tick)].map((tick) => (
            <div
              key={tick}
              class={tick === 0 ? 'tick zero' : 'tick'}
              style={{ top: percent((1 - Math.sign(tick) * heightOf(Math.abs(tick))) / 2) }}
            >
              <small>{roughly(Math.abs(tick))}</small>
            </div>
          ))}
        </div>
        {pending > 0 && (
          <div class="pending" role="status" style={{ width: filled.left }}>
            <span class="spinner" />
            <span>Counting earlier commits…</span>
          </div>
        )}
        <div
          class="bars"
          style={filled}
          role="listbox"
          tabIndex={0}
          aria-label="Commits"
          aria-orientation="horizontal"
          aria-activedescendant={`${id}-${cursor}`}
          onKeyDown={onKeyDown}
          onMouseLeave={() => setPointed(undefined)}
        >
          {commits.map((commit, index) => (
            <div
              key={commit.position}
              id={`${id}-${index}`}
              role="option"
              class={index === cursor ? 'cursor' : undefined}
              aria-selected={commit.position === chosen}
              aria-label={`Position ${commit.position}, ${timeOf(commit.at)}, ${titleOf(commit)}: ${totalsOf(commit)}`}
              onMouseEnter={() => setPointed(commit.position)}
              onClick={() => onChoose(commit.position)}
            >
              {bar('gain', commit.gains)}
              {bar('loss', commit.losses)}
              {(pending + index) % stride === 0 && <small class="when">{labelOf(commit, index)}</small>}
            </div>
          ))}
        </div>
      </div>
      {current && (
        <p class="readout">
          <strong>{titleOf(current)}</strong>
          <span>{totalsOf(current)}</span>
          <span class="quiet">
            Position {current.position} · {timeOf(current.at)}
            {current.actor !== null && ` · ${current.actor}`}
          </span>
        </p>
      )}
    </>
  );
};
