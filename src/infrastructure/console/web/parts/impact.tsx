import type { VNode } from 'preact';
import type { Impact, NamedChange } from '../../../../application/console-views/answers';
import { WHY_STALE } from '../../../../application/planning/stale-wording';
import { RANK } from '../../../../domain/level';
import { hereWith } from '../shell/address';
import { GapNote } from './gaps';
import { LevelTag } from './level';
import { Pager } from './pager';
import { Empty } from './states';
import { counted, figure } from './wording';

const Figure = ({ count, label, tone = '' }: { count: number; label: string; tone?: string }): VNode => (
  <div class={count > 0 ? tone : ''}>
    <dt>{label}</dt>
    <dd>{figure(count)}</dd>
  </div>
);

export const Figures = ({ impact: { gains, losses, users, records } }: { readonly impact: Impact }): VNode => (
  <dl class="figures">
    <Figure count={gains} label="Gains" tone="gain" />
    <Figure count={losses} label="Losses" tone="loss" />
    <Figure count={users} label="Users affected" />
    <Figure count={records} label="Records affected" />
  </dl>
);

interface LeadersProps {
  readonly title: string;
  readonly tone: 'gain' | 'loss';
  readonly tallies: Impact['largestGains'];
  readonly total: number;
  readonly most: number;
}

const Leaders = ({ title, tone, tallies, total, most }: LeadersProps): VNode => {
  const rest = tallies.reduce((left, { records }) => left - records, total);
  return (
    <section class={`leaders ${tone}`} aria-label={title}>
      <h3>{title}</h3>
      {tallies.length === 0 && <p class="quiet">Nobody.</p>}
      <ul>
        {tallies.map(({ user, records }) => (
          <li key={user.id}>
            <a href={hereWith({ user: user.id, page: null })}>{user.name}</a>
            <span class="meter">
              <span style={{ width: `${(100 * records) / most}%` }} />
            </span>
            <span class="number">{counted(records, 'record')}</span>
          </li>
        ))}
      </ul>
      {rest > 0 && (
        <p class="quiet">
          Other users have {counted(rest, `more ${tone}`, `more ${tone === 'gain' ? 'gains' : 'losses'}`)}.
        </p>
      )}
    </section>
  );
};

/** What deserves a second look, whether or not any access changes. */
export const Risks = ({ impact: { uneditable, staleRules, unknown, gaps } }: { readonly impact: Impact }): VNode => (
  <>
    <GapNote gaps={gaps} on="this change" />
    {unknown.length > 0 && (
      <details class="note gaps" open>
        <summary>Part of the effect is unknown, and is in no count</summary>
        <ul>
          {unknown.map(({ subject, why }, index) => (
            <li key={index}>
              <strong>{subject}:</strong> {why}
            </li>
          ))}
        </ul>
      </details>
    )}
    {uneditable.count > 0 && (
      <p class="note">
        <strong>No active user can edit {counted(uneditable.count, 'record')} afterwards:</strong>{' '}
        {uneditable.first.join(', ')}
        {uneditable.count > uneditable.first.length &&
          ` and ${figure(uneditable.count - uneditable.first.length)} more`}
      </p>
    )}
    {staleRules.length > 0 && (
      <p class="note">
        <strong>{counted(staleRules.length, 'rule goes', 'rules go')} stale:</strong>{' '}
        {staleRules.map(({ rule, why }) => `${rule} (${WHY_STALE[why]})`).join(', ')}
      </p>
    )}
  </>
);

const OPENINGS = { gained: 'Now: ', lost: 'No longer: ', imposed: 'Now limited: ', lifted: 'Limit lifted. Before: ' };

interface ImpactProps {
  readonly impact: Impact;
  /** Where a pair can be looked at. */
  readonly hrefOf: (change: NamedChange) => string;
  /** What to say if no access changes. */
  readonly ifNone: string;
  /** What stands in place of the changes until they have come. */
  readonly instead?: VNode;
}

/** Who gains and who loses: by a commit on the timeline, or by a change in rehearsal. */
export const ImpactView = ({ impact, hrefOf, ifNone, instead }: ImpactProps): VNode => {
  const { gains, losses, users, largestGains, largestLosses, changes } = impact;
  const most = Math.max(largestGains[0]?.records ?? 0, largestLosses[0]?.records ?? 0);
  if (users === 0)
    return (
      <>
        <Risks impact={impact} />
        <Empty title={impact.unknown.length > 0 ? 'No gain or loss could be computed' : ifNone} />
      </>
    );
  return (
    <>
      <Figures impact={impact} />
      <Risks impact={impact} />
      <div class="columns">
        <Leaders title="Who gains" tone="gain" tallies={largestGains} total={gains} most={most} />
        <Leaders title="Who loses" tone="loss" tallies={largestLosses} total={losses} most={most} />
      </div>
      <table aria-label="Changes of access">
        <thead>
          <tr>
            <th>User</th>
            <th>Record</th>
            <th>Access</th>
            <th>Because</th>
          </tr>
        </thead>
        <tbody>
          {changes.map((change) => {
            const isGain = RANK[change.after] > RANK[change.before];
            return (
              <tr key={JSON.stringify([change.user.id, change.record.id])}>
                <td>{change.user.name}</td>
                <td>
                  <a href={hrefOf(change)}>{change.record.name}</a>
                  <small>{change.record.detail}</small>
                </td>
                <td class="shift">
                  <LevelTag level={change.before} /> <span class={isGain ? 'gain' : 'loss'}>→</span>{' '}
                  <LevelTag level={change.after} />
                </td>
                <td>
                  <strong class={isGain ? 'gain' : 'loss'}>{OPENINGS[change.how]}</strong>
                  {change.why}
                  {change.still !== null && <small>Still: {change.still}</small>}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {instead ?? <Pager shown={changes.length} total={gains + losses} />}
    </>
  );
};
