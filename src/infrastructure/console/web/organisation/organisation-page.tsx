import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { Tree, type TreeKind, type TreeNode } from '../../../../application/console-views/answers';
import { GapNote } from '../parts/gaps';
import { Awaited, Empty } from '../parts/states';
import { counted, figure } from '../parts/wording';
import { useAnswer } from '../service/answer';
import { go, hereWith, useAddress, useParameters } from '../shell/address';
import type { PageProps } from '../shell/page';
import { forestOf, type Item, nodeKey } from '../tree/forest';
import { useOutline } from '../tree/outline';
import { TreeSearch } from '../tree/tree-search';
import { TreeView } from '../tree/tree-view';
import { NodeCard, SkewCard, UserCard } from './cards';
import { TREES } from './trees';
import './organisation.css';

const Cells = ({ item, open, most }: { item: Item; open: boolean; most: number }): VNode => {
  const { node, user, total } = item;
  const isSkewed = user?.skewed ?? node.skew.length > 0;
  return (
    <>
      {node.portal && !user && <span class="tag portal">portal</span>}
      {isSkewed && <span class="tag bad">skew</span>}
      {!isSkewed && !open && total.skewed > 0 && <span class="tag warn">skew below</span>}
      <span class="rest counts">
        <span class="number">{user ? '' : figure(node.users.length)}</span>
        <span class="number">{figure((user ?? node).records)}</span>
        <span class="number">{user ? '' : figure(total.records)}</span>
        <span class="meter">
          {total.records > 0 && <span style={{ width: `${Math.min(100, (100 * total.records) / most)}%` }} />}
        </span>
      </span>
    </>
  );
};

/** The users who are in no node stand under one more, whose id is empty. */
const withUnplaced = (kind: TreeKind, { nodes, withoutRole, outside }: Tree): readonly TreeNode[] => {
  const users = [...withoutRole, ...outside];
  const records = kind === 'role' ? users.reduce((sum, user) => sum + user.records, 0) : 0;
  const unplaced = { id: '', name: `No ${kind}`, parent: null, portal: false, users, records, skew: [] };
  return users.length > 0 ? [...nodes, unplaced] : nodes;
};

const Organisation = ({ kind, tree }: { readonly kind: TreeKind; readonly tree: Tree }): VNode => {
  const words = TREES[kind];
  const parameter = useParameters();
  const forest = useMemo(() => forestOf(withUnplaced(kind, tree)), [tree]);
  const [id, user] = [useAddress().searchParams.get('node'), parameter('user')];
  const seats = useMemo(() => [...forest.items.values()].filter((item) => item.user?.id === user), [forest, user]);
  const seat = seats.find(({ node }) => id === null || node.id === id);
  const selected = seat ?? (id === null ? undefined : forest.items.get(nodeKey(id)));
  const aside = useRef<HTMLElement>(null);
  const choose = (item: Item): void => {
    // A chosen user stays chosen for the other pages, unless they would be shown in place of their node.
    const kept = seats.some(({ node }) => node === item.node) ? null : user;
    go(hereWith({ node: item.node.id, user: item.user?.id ?? kept }));
    requestAnimationFrame(() => aside.current?.firstElementChild?.scrollIntoView({ block: 'nearest' }));
  };
  const outline = useOutline(forest, {
    search: parameter('search') ?? '',
    onlySkewed: parameter('skew') !== null,
    selected,
  });
  const most = forest.roots.reduce((highest, { total }) => Math.max(highest, total.records), 1);
  if (forest.roots.length === 0 && tree.skewElsewhere.length === 0) {
    return <Empty title={`There are no ${words.many}`}>The organisation has none at this point of its history.</Empty>;
  }
  return (
    <div class="organisation">
      <section class="card">
        <header>
          <TreeSearch label={`Search ${words.many} and users`} value={outline.search} />
          <label class="check">
            <input
              type="checkbox"
              checked={outline.onlySkewed}
              onChange={(event) => go(hereWith({ skew: event.currentTarget.checked ? 'only' : null }))}
            />
            Skew only
          </label>
          <button onClick={() => outline.setAllOpen(true)}>Expand all</button>
          <button onClick={() => outline.setAllOpen(false)}>Collapse all</button>
        </header>
        <div>
          <div class="tree-head">
            <span role="status">
              {outline.matches
                ? counted(outline.matches.size, 'match', 'matches')
                : counted(tree.nodes.length, kind, words.many)}
            </span>
            <span class="counts">
              <span class="number">Users</span>
              <span class="number">{words.records}</span>
              <span class="number">With below</span>
            </span>
          </div>
          {outline.rows.length === 0 ? (
            <Empty title="Nothing matches" />
          ) : (
            <TreeView label={words.title} outline={outline} onSelect={choose}>
              {(item, open) => <Cells item={item} open={open} most={most} />}
            </TreeView>
          )}
        </div>
      </section>
      <aside class="stack" ref={aside}>
        {selected?.user ? (
          <UserCard kind={kind} user={selected.user} seat={selected} seats={seats} />
        ) : selected ? (
          <NodeCard key={selected.key} kind={kind} item={selected} />
        ) : (
          <Empty title={id === null ? `Choose a ${kind}` : `There is no ${kind} ${id} at this point`}>
            {id === null &&
              (user === null ? 'Its users and their records show here.' : `There is no user ${user} at this point.`)}
          </Empty>
        )}
        <SkewCard tree={tree} />
      </aside>
    </div>
  );
};

const TreeOf = ({ kind, at }: { readonly kind: TreeKind; readonly at: number }): VNode => {
  const answer = useAnswer(Tree, { path: '/console/api/tree', query: { kind, at } });
  return <Awaited answer={answer}>{(tree) => <Organisation kind={kind} tree={tree} />}</Awaited>;
};

export const OrganisationPage = ({ overview }: PageProps): VNode => {
  const kind = useParameters()('tree') === 'territory' ? 'territory' : 'role';
  return (
    <>
      <div class="toolbar">
        <nav class="switch" aria-label="Tree">
          {(['role', 'territory'] as const).map((tree) => (
            <a key={tree} href={hereWith({ tree, node: null, search: null, skew: null })} aria-current={tree === kind}>
              {TREES[tree].title}
            </a>
          ))}
        </nav>
      </div>
      <GapNote gaps={overview.gaps} on="this organisation" />
      <TreeOf key={kind} kind={kind} at={overview.position} />
    </>
  );
};
