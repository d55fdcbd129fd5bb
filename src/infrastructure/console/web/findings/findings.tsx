import type { ComponentChildren, VNode } from 'preact';
import { onPage, Pager, usePage } from '../parts/pager';
import { Empty } from '../parts/states';
import { counted, figure, sentence } from '../parts/wording';
import { hereWith, useParameters } from '../shell/address';
import './findings.css';

interface FindingsProps<F> {
  readonly findings: readonly F[];
  readonly titleOf: (finding: F) => string;
  /** Draws a page of them. */
  readonly children: (shown: readonly F[]) => ComponentChildren;
}

/** Findings by kind and by page. They are all in the browser, so neither asks anything of the service. */
export const Findings = <F extends { code: string }>({ findings, titleOf, children }: FindingsProps<F>): VNode => {
  const chosen = useParameters()('code');
  const kinds = new Map<string, { title: string; count: number }>();
  for (const each of findings)
    kinds.set(each.code, { title: titleOf(each), count: (kinds.get(each.code)?.count ?? 0) + 1 });
  const matching = chosen === null ? findings : findings.filter(({ code }) => code === chosen);
  const shown = onPage(matching, usePage());
  const kind = (code: string | null, title: string, count: number): VNode => (
    <a key={code} href={hereWith({ code, page: null })} aria-current={code === chosen}>
      {title} <span class="tag">{figure(count)}</span>
    </a>
  );
  return (
    <div class="findings">
      <nav class="card" aria-label="Kinds of finding">
        {kind(null, 'All findings', findings.length)}
        {[...kinds].map(([code, { title, count }]) => kind(code, title, count))}
      </nav>
      <div class="stack">
        {matching.length === 0 && <Empty title="No findings of this kind" />}
        <ol class="stack" aria-label={counted(matching.length, 'finding')}>
          {children(shown)}
        </ol>
        <Pager shown={shown.length} total={matching.length} />
      </div>
    </div>
  );
};

interface FixProps {
  readonly label?: string;
  readonly text: string;
  /** The way to rehearse it. */
  readonly children: ComponentChildren;
}

export const Fix = ({ label = 'Fix', text, children }: FixProps): VNode => (
  <div class="fix">
    <p>
      <strong>{label}</strong> {sentence(text)}
    </p>
    {children}
  </div>
);
