import type { VNode } from 'preact';
import { Matches, type Searchable } from '../../../../application/exploring/answers';
import { useCell } from '../parts/cell';
import { counted } from '../parts/wording';
import { useAnswer } from '../service/answer';
import { go, hereWith } from '../shell/address';
import { type Move, NOWHERE, writeMoves } from './moves';
import { uploaded } from './upload';

const Name = ({ kind, id, at }: { kind: Searchable; id: string; at: number }): VNode => {
  const { value } = useAnswer(Matches, { path: '/console/api/search', query: { kind, id, at } });
  return <strong>{value?.matches.find((match) => match.id === id)?.name ?? id}</strong>;
};

const InWords = ({ move: [tree, user, node, to], at }: { readonly move: Move; readonly at: number }): VNode => {
  const place = (id: string): VNode => <Name kind={tree} id={id} at={at} />;
  if (user === null)
    return (
      <span>
        Move the {tree} {place(node)} {to === NOWHERE ? 'to the top' : <>under {place(to)}</>}
      </span>
    );
  const who = <Name kind="user" id={user} at={at} />;
  if (to === NOWHERE)
    return (
      <span>
        Take {who} out of the {tree} {place(node)}
      </span>
    );
  return (
    <span>
      Move {who} {node !== NOWHERE && <>from {place(node)}</>} to the {tree} {place(to)}
    </span>
  );
};

/** What is being rehearsed, in the order in which it is done. */
export const Steps = ({ moves, at }: { readonly moves: readonly Move[]; readonly at: number }): VNode => {
  const file = useCell(uploaded);
  const remove = (index: number): void => go(hereWith({ move: writeMoves(moves.toSpliced(index, 1)), page: null }));
  return (
    <>
      <ol class="steps" aria-label="Steps">
        {file && (
          <li>
            <span>
              <strong>{file.name}</strong>: {counted(file.commands.length, 'command')}
              {file.commits > 1 && `, from ${counted(file.commits, 'commit')} that become one here`}
              {file.written > 0 && `, leaving out ${counted(file.written, 'commit')} that the log has already`}
            </span>
            <button class="clear" aria-label="Remove the file" onClick={() => uploaded.set(undefined)}>
              ×
            </button>
          </li>
        )}
        {moves.map((move, index) => (
          <li key={index}>
            <InWords move={move} at={at} />
            <button class="clear" aria-label={`Remove move ${index + 1}`} onClick={() => remove(index)}>
              ×
            </button>
          </li>
        ))}
      </ol>
      {file?.warnings.map((warning) => (
        <p key={warning} class="note">
          {warning}
        </p>
      ))}
    </>
  );
};
