import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Matches } from '../../../../application/answers';
import type { Named } from '../../../../application/console-views/answers';
import { type DraftTree, NOWHERE } from '../../../../application/console-views/draft-answers';
import { fitOf } from '../../../../application/queries/words';
import { Picker } from '../parts/picker';
import { Empty } from '../parts/states';
import { figure } from '../parts/wording';
import { go, hereWith, useParameters } from '../shell/address';
import { type Forest, forestOf, type Item, nodeKey, userKey } from '../tree/forest';
import { useOutline } from '../tree/outline';
import { TreeSearch } from '../tree/tree-search';
import { TreeView } from '../tree/tree-view';
import type { Move } from './draft';
import { canMove, countBelow, destinationsIn, moveOf } from './moves';

interface MoverProps {
  readonly tree: DraftTree;
  readonly at: number;
  /** Undefined while the tree on show is not the draft's, or the draft cannot be changed. */
  readonly onMove: ((move: Move) => void) | undefined;
}

const WAYS_OUT = {
  role: { user: 'No role', node: 'To the top' },
  territory: { user: 'Take out', node: 'To the top' },
};

const MOST_OFFERED = 20;

const offered = ({ items }: Forest, isOpen: (target: Item) => boolean, text: string): Matches => {
  const fit = fitOf(text);
  const open = [...items.values()].filter((item) => item.id !== NOWHERE && isOpen(item));
  const found = ['whole', 'start', 'anywhere'].flatMap((how) =>
    open.filter(({ id, node }) => fit(id, node.name) === how),
  );
  const best = found.slice(0, MOST_OFFERED);
  return {
    matches: best.map(({ id, name, parent }) => ({ id, name, detail: parent ? `Under ${parent.name}` : 'At the top' })),
    more: found.length > best.length,
  };
};

/** The tree as the draft leaves it. Users and nodes are moved by dragging, or by choosing one and then where it goes. */
export const Mover = ({ tree, at, onMove }: MoverProps): VNode => {
  const { kind } = tree;
  const parameter = useParameters();
  const [onlyMarked, setOnlyMarked] = useState(false);
  const forest = useMemo(() => forestOf(tree.nodes), [tree]);
  const { marks, below } = useMemo(() => {
    const marks = new Map(
      tree.marks.map(({ node, user, text }) => [user === null ? nodeKey(node) : userKey(node, user), text]),
    );
    return { marks, below: countBelow([...marks.keys()].flatMap((key) => forest.items.get(key) ?? [])) };
  }, [tree]);
  const only = useMemo(() => (onlyMarked && marks.size > 0 ? new Set(marks.keys()) : undefined), [marks, onlyMarked]);

  const [node, member] = [parameter('node'), parameter('member')];
  const key = member === null ? node !== null && nodeKey(node) : userKey(node ?? NOWHERE, member);
  const selected = key ? forest.items.get(key) : undefined;
  const outline = useOutline(forest, { search: parameter('search') ?? '', withUsers: true, selected, only });
  const destinations = useMemo(() => destinationsIn(tree), [tree]);

  const move = (item: Item, to: Named): void => {
    onMove?.(moveOf(kind, item, to));
    go(hereWith({ node: item.user ? to.id : item.id, member: item.user?.id, page: null }), 'replace');
  };
  const pick = (item: Item, id: string | null): void => {
    const target = id === null ? undefined : forest.items.get(nodeKey(id));
    if (target) move(item, target);
  };
  const mayLeave = selected?.parent && selected.node.id !== NOWHERE && !tree.needRole.includes(selected.user?.id ?? '');

  return (
    <>
      <TreeSearch label={`Search for a user or ${kind}`} value={outline.search} />
      {marks.size > 0 && (
        <label class="only">
          <input type="checkbox" checked={onlyMarked} onChange={() => setOnlyMarked(!onlyMarked)} />
          Only what the draft changes ({figure(marks.size)})
        </label>
      )}
      {outline.rows.length === 0 ? (
        <Empty title={outline.matches ? 'Nothing matches' : 'There are no territories'} />
      ) : (
        <TreeView
          label="What to move"
          outline={outline}
          onSelect={(item) => go(hereWith({ node: item.node.id, member: item.user?.id }), 'replace')}
          dragging={onMove && { canDrag: canMove, canDrop: (item, target) => destinations(item)(target), onDrop: move }}
        >
          {(item, open) => (
            <>
              {marks.has(item.key) && (
                <span class="tag warn mark" title={marks.get(item.key)}>
                  {marks.get(item.key)}
                </span>
              )}
              {!open && below.has(item) && <span class="tag mark">{figure(below.get(item) ?? 0)} below</span>}
            </>
          )}
        </TreeView>
      )}
      {selected && marks.has(selected.key) && (
        <small>
          <strong>{selected.name}:</strong> {marks.get(selected.key)}
        </small>
      )}
      <div class="destination">
        {onMove && selected && canMove(selected) ? (
          <>
            <Picker
              label={`Move ${selected.name} ${selected.user ? 'to' : 'under'}`}
              placeholder={`A ${kind}’s name or id`}
              kind={kind}
              at={at}
              among={(text) => offered(forest, destinations(selected), text)}
              value={null}
              onPick={(id) => pick(selected, id)}
            />
            {mayLeave && (
              <button onClick={() => move(selected, { id: NOWHERE, name: '' })}>
                {WAYS_OUT[kind][selected.user ? 'user' : 'node']}
              </button>
            )}
          </>
        ) : (
          <p class="quiet">Drag a user or {kind} to its new place, or choose one and then say where it goes.</p>
        )}
      </div>
    </>
  );
};
