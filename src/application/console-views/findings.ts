import type { Command } from '../../domain/commands';
import { isLockedOut } from '../../domain/model';
import { labelOf, recordLabel } from '../../domain/names';
import type { Org } from '../../domain/org';
import { partsOf, userIn, userPrincipal } from '../../domain/principal';
import { advise } from '../advice/advise';
import { TAKES_AWAY } from '../advice/finding';
import { countBy } from '../advice/skew';
import type { Finding, ReviewFinding } from '../answers';
import { FINDING_TITLES, reviewCover, reviewList, transfersTo } from '../audit/review';
import { commandWithNames } from '../commits/command-wording';
import { QueryError } from '../errors';
import type { Engine } from '../log/engine';
import { positionAt, viewAt } from '../queries/points';
import { findUser } from '../queries/subjects';
import type { AsOf, ReviewQuery } from '../questions';
import { PAGE_SIZE } from './answers';
import type { Advice, OnProgress, Review } from './draft-answers';

// Advice and the review are each worked out as a whole, so the browser gets them whole, and pages and filters them itself.

const ABOUT_A_RECORD: readonly Finding['code'][] = ['portal-skew', 'parent-child-skew', 'redundant-share'];

const named = (
  org: Org,
  { code, subject, severity, message, commands, ...rest }: Finding,
): Advice['findings'][number] => {
  const cut = rest.fix.lastIndexOf(TAKES_AWAY);
  const [fix, loss] = cut < 0 ? [rest.fix, null] : [rest.fix.slice(0, cut).trim(), rest.fix.slice(cut)];
  const step = commands.map((command) => commandWithNames([org], command)).join(', and ');
  const finding = { code, severity, message, fix, loss, commands, step, name: subject, user: null, record: null };
  if (ABOUT_A_RECORD.includes(code)) return { ...finding, name: recordLabel(org, subject), record: subject };
  if (code !== 'ownership-skew' && code !== 'no-profile') return finding;
  const user = userIn(subject);
  return { ...finding, user, name: labelOf(org, user === null ? 'queue' : 'user', partsOf(subject).id) };
};

export const advice = async (engine: Engine, { at }: AsOf, onProgress?: OnProgress): Promise<Advice> => {
  const findings = await advise(engine, { at }, (done, total) =>
    onProgress?.('kinds of fault looked for', done, total),
  );
  const { org } = viewAt(engine, at);
  return { position: positionAt(engine, at), findings: findings.map((finding) => named(org, finding)) };
};

/** How many findings there are of each kind, and one page of them. */
export const advicePage = async (
  engine: Engine,
  { code, page = 1, at }: AsOf & { readonly code?: string | undefined; readonly page?: number | undefined },
): Promise<Pick<Advice, 'findings'> & { kinds: { code: string; count: number }[] }> => {
  const { findings } = await advice(engine, { at });
  const matching = findings.filter((finding) => finding.code === (code ?? finding.code));
  return {
    kinds: Array.from(
      countBy(findings, (finding) => finding.code),
      ([kind, count]) => ({ code: kind, count }),
    ),
    findings: matching.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE),
  };
};

/** It is no part of the finding, as `review --remedies` would then lock out every administrator and partner. */
const lockOutFor = (
  org: Org,
  { user: id, userName, commands }: ReviewFinding,
): Review['findings'][number]['lockOut'] => {
  const user = org.user(id);
  if (commands.length > 0 || !user || isLockedOut(user)) return null;
  return user.kind === 'guest'
    ? { step: `Deactivate ${userName}`, command: { type: 'DeactivateUser', id } }
    : { step: `Freeze ${userName}`, command: { type: 'FreezeUser', id } };
};

export const reviewView = async (engine: Engine, query: ReviewQuery, onProgress?: OnProgress): Promise<Review> => {
  const list = reviewList(engine, query);
  const { org } = viewAt(engine, query.at);
  const users = org.all('user').length;
  const findings = Array.from(list.from([]), (finding) => {
    onProgress?.('users reviewed', list.groupOf(finding)[0] ?? 0, users);
    const title = FINDING_TITLES[finding.code];
    return { ...finding, title, commands: finding.commands.length, lockOut: lockOutFor(org, finding) };
  });
  const { gaps, warnings } = await reviewCover(engine, query);
  return { findings, gaps, warnings };
};

/** The commands of one finding of the review. */
export const remedy = (
  engine: Engine,
  query: ReviewQuery & Pick<ReviewFinding, 'user' | 'code'> & { readonly subject?: string | undefined },
): readonly Command[] => {
  const list = reviewList(engine, query);
  for (const { user, code, subject, commands } of list.from(list.groupOf(query))) {
    if (user !== query.user) break;
    if (code === query.code && subject === (query.subject ?? null)) return commands;
  }
  throw new QueryError('not-found', 'the review has no such finding');
};

/** The commands that give all of one user's records to another. */
export const handover = (engine: Engine, query: AsOf & { readonly user: string; readonly heir: string }): Command[] => {
  const { org } = viewAt(engine, query.at);
  const owner = userPrincipal(findUser(org, query.user).id);
  const owned = [];
  for (const record of org.records()) if (record.owner === owner) owned.push(record);
  return transfersTo(findUser(org, query.heir), owned);
};
