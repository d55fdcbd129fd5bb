import type { VNode } from 'preact';
import type { Command } from '../../../../domain/commands';
import { FailureNote } from '../parts/states';
import { useAction } from '../service/answer';
import { go, pageHref } from '../shell/address';
import { addSteps } from './draft';

interface RehearseProps {
  /** The commands, or a way to fetch them if they may be many. */
  readonly commands: readonly Command[] | (() => Promise<readonly Command[]>);
  /** What the draft's list of steps calls them. */
  readonly title: string;
  /** The position that the page shows. */
  readonly at: number;
  readonly label?: string;
}

/** A button for any page: it adds commands to the draft, and goes to the rehearsal. */
export const Rehearse = ({ commands, title, at, label = 'Rehearse' }: RehearseProps): VNode => {
  const { busy, failure, run } = useAction();
  const add = async (): Promise<void> => {
    await addSteps(
      [{ kind: 'fix', title, commands: typeof commands === 'function' ? await commands() : commands }],
      at,
    );
    go(pageHref('/rehearsal'));
  };
  return (
    <>
      <button aria-busy={busy} onClick={() => run(add)}>
        {label}
      </button>
      <FailureNote failure={failure} />
    </>
  );
};
