import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Overview } from '../../../../application/console-views/answers';
import { AdvicePage } from '../findings/advice-page';
import { ReviewPage } from '../findings/review-page';
import { OrganisationPage } from '../organisation/organisation-page';
import { useCell } from '../parts/cell';
import { DateField } from '../parts/dates';
import { Empty, Failed, Loading } from '../parts/states';
import { counted, timeOf } from '../parts/wording';
import { RehearsalPage } from '../rehearsal/rehearsal-page';
import { ReportPage } from '../report/report-page';
import { useAnswer } from '../service/answer';
import { credential, signOut } from '../service/token';
import { TimelinePage } from '../timeline/timeline-page';
import { WhyPage } from '../why/why-page';
import { hereWith, pageHref, PREFIX, type Query, useAddress, useParameters } from './address';
import { AsOf, NewerCommits } from './as-of';
import type { PageProps } from './page';
import { SignIn } from './sign-in';

interface Page {
  readonly path: string;
  readonly title: string;
  readonly lead: string;
  readonly Page: (props: PageProps) => VNode;
}

const PAGES: readonly Page[] = [
  { path: '/why', title: 'Why?', lead: 'How a user comes to see a record, or does not.', Page: WhyPage },
  { path: '/organisation', title: 'Organisation', lead: 'Who sits where, and what they own.', Page: OrganisationPage },
  { path: '/timeline', title: 'Timeline', lead: 'The access that each commit gave and took.', Page: TimelinePage },
  { path: '/report', title: 'Report', lead: 'Who could open what, when, and on whose action.', Page: ReportPage },
  { path: '/rehearsal', title: 'Rehearsal', lead: 'Try a change before anything is written.', Page: RehearsalPage },
  { path: '/advice', title: 'Advice', lead: 'What slows sharing down, or does nothing.', Page: AdvicePage },
  { path: '/review', title: 'Review', lead: 'What each manager should confirm or withdraw.', Page: ReviewPage },
];

const NoSuchPage = (): VNode => (
  <Empty title="There is no page at this address">
    The link may have been cut short. <a href={pageHref('/why')}>Start from Why?</a>
  </Empty>
);
const UNKNOWN: Page = { path: '', title: 'Not found', lead: '', Page: NoSuchPage };

const pageAt = (pathname: string): Page =>
  [PREFIX, `${PREFIX}/`, '/'].includes(pathname)
    ? pageAt('/why')
    : (PAGES.find(({ path }) => [path, PREFIX + path].includes(pathname)) ?? UNKNOWN);

/** The pages that take up the user and record last chosen on any of them. A rehearsal's outcome must not come filtered. */
const ABOUT_A_SUBJECT = ['/why', '/organisation', '/timeline', '/report'];

const Navigation = ({ page }: { readonly page: Page }): VNode => {
  const { searchParams } = useAddress();
  const subject = useRef<Query>({});
  if (ABOUT_A_SUBJECT.includes(page.path))
    subject.current = { user: searchParams.getAll('user').at(-1), record: searchParams.getAll('record').at(-1) };
  return (
    <nav aria-label="Pages">
      {PAGES.map(({ path, title }) => (
        <a
          key={path}
          href={pageHref(path, ABOUT_A_SUBJECT.includes(path) ? subject.current : {})}
          aria-current={path === page.path ? 'page' : undefined}
        >
          {title}
        </a>
      ))}
    </nav>
  );
};

const Pages = (): VNode => {
  const page = pageAt(useAddress().pathname);
  const parameter = useParameters();
  // A rehearsed state has its own position and windows, which the page itself tells.
  const isRehearsed = page.path === '/why' && parameter('draft') !== null;
  const at = isRehearsed ? null : parameter('at');
  const {
    value: overview,
    loading,
    failure,
    retry,
  } = useAnswer(Overview, { path: '/console/api/overview', query: { at } });
  const heading = useRef<HTMLHeadingElement>(null);
  const shown = useRef(page);
  // Any later, and it could take the focus from a field that is being typed in.
  useLayoutEffect(() => {
    document.title = `${page.title} · sharelog`;
    if (shown.current === page) return;
    shown.current = page;
    heading.current?.focus();
    retry();
  }, [page]);

  const content = (): VNode => {
    if (page === UNKNOWN) return <NoSuchPage />;
    if (failure) {
      const wayOut = at !== null && <a href={hereWith({ at: null })}>Back to the latest</a>;
      return <Failed failure={failure} retry={retry} wayOut={wayOut} />;
    }
    if (!overview) return <Loading />;
    if (overview.position === 0 && overview.first !== null && !['/timeline', '/rehearsal'].includes(page.path))
      return <Empty title="The log starts later">Its first commit is of {timeOf(overview.first)}.</Empty>;
    if (overview.latest > 0 || page.path === '/rehearsal') return <page.Page overview={overview} refresh={retry} />;
    return (
      <Empty title="This store is empty">
        Bring in an export with <code>sharelog import</code>, or look around with <code>sharelog demo --serve</code>.
      </Empty>
    );
  };

  return (
    <>
      <header class="masthead">
        <a class="brand" href={pageHref('/why')}>
          <img src={`${PREFIX}/console/icon.svg`} alt="" width="24" height="24" />
          sharelog
        </a>
        <Navigation page={page} />
        {overview && (
          <span class="size">
            {counted(overview.counts.users, 'user')} · {counted(overview.counts.records, 'record')} · position{' '}
            {overview.position}
          </span>
        )}
        <button onClick={() => signOut()}>Sign out</button>
      </header>
      {overview && !isRehearsed && <AsOf overview={overview} point={at} />}
      <main>
        <div class="heading">
          <h1 tabIndex={-1} ref={heading}>
            {page.title}
          </h1>
          <p class="quiet">{page.lead}</p>
          {!isRehearsed && <DateField label="As of" name="at" placeholder="The latest" />}
        </div>
        {overview && !loading && at === null && !isRehearsed && page.path !== '/rehearsal' && (
          <NewerCommits overview={overview} refresh={retry} />
        )}
        <div class="awaited" aria-busy={loading && overview !== undefined}>
          {content()}
        </div>
      </main>
    </>
  );
};

export const Console = (): VNode => {
  const current = useCell(credential);
  return current.token === null ? <SignIn refused={current.refused} /> : <Pages key={current.token} />;
};
