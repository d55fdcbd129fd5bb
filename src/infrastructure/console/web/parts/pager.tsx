import type { VNode } from 'preact';
import { PAGE_SIZE } from '../../../../application/console-views/answers';
import { go, hereWith, useParameters } from '../shell/address';
import { figure } from './wording';

/** The page of the view's one table, counted from 1. */
export const usePage = (): number => Math.max(1, Number.parseInt(useParameters()('page') ?? '') || 1);

export const onPage = <T,>(rows: readonly T[], page: number): T[] =>
  rows.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);

interface PagerProps {
  readonly shown: number;
  readonly total: number | null;
  readonly more?: boolean;
}

export const Pager = ({ shown, total, more }: PagerProps): VNode | null => {
  const page = usePage();
  const skipped = (page - 1) * PAGE_SIZE;
  const hasNext = more ?? skipped + shown < (total ?? 0);
  if (page === 1 && !hasNext) return null;
  const turn = (to: number): void => go(hereWith({ page: to > 1 ? to : null }));
  return (
    <div class="pager">
      <span class="quiet">
        {shown === 0 ? 'No rows on this page' : `${figure(skipped + 1)}–${figure(skipped + shown)}`}
        {total !== null && shown > 0 && ` of ${figure(total)}`}
      </span>
      <button disabled={page === 1} onClick={() => turn(shown === 0 ? 1 : page - 1)}>
        Previous
      </button>
      <button disabled={!hasNext} onClick={() => turn(page + 1)}>
        Next
      </button>
    </div>
  );
};
