import { Comparison, type Kernel, type View } from '../../projections';
import type { Finding } from '../answers';
import { counted } from '../figures';
import { CLOSING } from '../planning/window/markers';
import { TAKES_AWAY } from './finding';

const HOUR_MS = 3_600_000;

/** @param resumed is the state at `position` once the window is closed. */
export const deferralLeftOpen = (
  kernel: Kernel,
  position: number,
  resumed: View,
  now: number,
  mostHours: number,
): Finding[] => {
  const since = kernel.deferredSince(position);
  if (since === undefined) return [];
  const { groups } = kernel.view(position).org.deferred;
  const opened = kernel.timeline.entry(since)?.at ?? '';
  const elapsed = (now - Date.parse(opened)) / HOUR_MS;
  if (elapsed <= mostHours) return [];
  const [hours, commits] = [Math.floor(elapsed), position - since];
  const commands = groups ? CLOSING : CLOSING.slice(1);
  const { lost } = new Comparison([kernel.view(position), resumed]).totals();
  const loss = lost.length === 0 ? '' : ` ${TAKES_AWAY} from ${counted(lost.length, 'user')}.`;
  const finding: Finding = {
    code: 'deferral-left-open',
    subject: 'maintenance',
    severity: 'high',
    message:
      `Sharing rules${groups ? ' and group membership' : ''} have been deferred for ` +
      `${counted(hours, 'hour')}, since position ${since} (${opened}), with ${counted(commits, 'commit')} after it. ` +
      'Users keep access that they should have lost, and lack access that they should have gained.',
    fix: `Plan ${commands.map(({ type }) => type).join(' and ')} to see what is pending, and then apply the same.${loss}`,
    figures: { hours, commits },
    commands,
  };
  return [finding];
};
