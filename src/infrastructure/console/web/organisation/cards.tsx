import { Fragment, type VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Member, Tree, TreeKind } from '../../../../application/console-views/answers';
import { counted, figure } from '../parts/wording';
import { hereWith, pageHref, useParameters } from '../shell/address';
import { ancestorsOf, type Item } from '../tree/forest';
import { TREES } from './trees';

const USERS_AT_ONCE = 10;
const CRUMBS = 4;
const SKEWED_LISTED = 8;

const nodeHref = (node: string): string => hereWith({ node, user: null });

const Crumbs = ({ item }: { readonly item: Item }): VNode => {
  const above = ancestorsOf(item);
  return (
    <small>
      {above.length > CRUMBS && '… › '}
      {above
        .slice(0, CRUMBS)
        .reverse()
        .map((ancestor) => (
          <Fragment key={ancestor.key}>
            <a href={nodeHref(ancestor.id)}>{ancestor.name}</a> ›{' '}
          </Fragment>
        ))}
    </small>
  );
};

const Tags = ({ user }: { readonly user: Member }): VNode => (
  <>
    {!user.active && <span class="tag">inactive</span>}
    {user.active && user.frozen && <span class="tag">frozen</span>} {user.skewed && <span class="tag bad">skew</span>}
  </>
);

interface UserCardProps {
  readonly kind: TreeKind;
  readonly user: Member;
  /** The user's chosen place in the tree, and all of their places. */
  readonly seat: Item;
  readonly seats: readonly Item[];
}

export const UserCard = ({ kind, user, seat, seats }: UserCardProps): VNode => {
  const subject = { user: user.id, record: useParameters()('record') };
  return (
    <section class="card" aria-label={user.name}>
      <div>
        <Crumbs item={seat} />
        <h2>
          {user.name} <Tags user={user} />
        </h2>
        <small>{[user.username, user.id].filter((text) => text !== '' && text !== user.name).join(' · ')}</small>
      </div>
      <dl class="figures">
        <div>
          <dt>Records owned</dt>
          <dd>{figure(user.records)}</dd>
        </div>
      </dl>
      <ul class="links">
        {seats
          .filter((other) => other !== seat)
          .map(({ key, node }) => (
            <li key={key}>
              Also in <a href={hereWith({ node: node.id })}>{node.name}</a>
            </li>
          ))}
        <li>
          <a href={pageHref('/why', { user: user.id })}>What they can see</a>
        </li>
        <li>
          <a href={pageHref('/timeline', subject)}>How their access changed</a>
        </li>
        {seat.node.id !== '' && !seat.node.portal && (
          <li>
            <a href={pageHref('/rehearsal', { tree: kind, node: seat.node.id, member: user.id })}>
              Rehearse moving them
            </a>
          </li>
        )}
      </ul>
    </section>
  );
};

export const NodeCard = ({ kind, item }: { readonly kind: TreeKind; readonly item: Item }): VNode => {
  const { id, name, node, total } = item;
  const [shown, setShown] = useState(USERS_AT_ONCE);
  const users = node.users.toSorted((a, b) => b.records - a.records);
  return (
    <section class="card" aria-label={name}>
      <div>
        <Crumbs item={item} />
        <h2>{name}</h2>
        {name !== id && <small>{id}</small>}
      </div>
      {node.skew.map((message) => (
        <p key={message} class="note bad">
          {message}
        </p>
      ))}
      <dl class="figures">
        <div>
          <dt>{TREES[kind].held}</dt>
          <dd>{figure(node.records)}</dd>
        </div>
        <div>
          <dt>With those below</dt>
          <dd>{figure(total.records)}</dd>
        </div>
      </dl>
      {users.length === 0 ? (
        <p class="quiet">Nobody is in this {kind}.</p>
      ) : (
        <table>
          <thead>
            <tr>
              <th>{counted(users.length, 'user')}</th>
              <th class="number">Records owned</th>
            </tr>
          </thead>
          <tbody>
            {users.slice(0, shown).map((user) => (
              <tr key={user.id}>
                <td>
                  <a href={hereWith({ user: user.id })}>{user.name}</a> <Tags user={user} />
                </td>
                <td class="number">{figure(user.records)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {users.length > shown && (
        <button onClick={() => setShown(shown * 4)}>Show more of the other {figure(users.length - shown)}</button>
      )}
      {id !== '' && !node.portal && (
        <a href={pageHref('/rehearsal', { tree: kind, node: id })}>Rehearse moving this {kind}</a>
      )}
    </section>
  );
};

export const SkewCard = ({ tree: { nodes, skewElsewhere } }: { readonly tree: Tree }): VNode => {
  const skewed = nodes.filter(({ skew }) => skew.length > 0);
  const isSkewed = skewed.length + skewElsewhere.length > 0;
  return (
    <section class="card" aria-label="Skew">
      <header>
        <h2>Skew</h2>
        {isSkewed && <a href={pageHref('/advice')}>See how to fix it</a>}
      </header>
      {!isSkewed && (
        <p class="quiet">None. No owner has too many records of one object, and no parent too many children.</p>
      )}
      {skewed.length > 0 && (
        <ul class="skewed">
          {skewed.slice(0, SKEWED_LISTED).map(({ id, name, skew }) => (
            <li key={id}>
              <a href={hereWith({ node: id, user: null, search: null })}>{name}</a>
              <span class="tag bad">{counted(skew.length, 'finding')}</span>
            </li>
          ))}
        </ul>
      )}
      {skewed.length > SKEWED_LISTED && (
        <a href={hereWith({ skew: 'only', search: null })}>All {figure(skewed.length)} in the tree</a>
      )}
      {skewElsewhere.length > 0 && (
        <details>
          <summary>{counted(skewElsewhere.length, 'finding')} outside this tree</summary>
          {skewElsewhere.map((message, index) => (
            <p key={index} class="quiet">
              {message}
            </p>
          ))}
        </details>
      )}
    </section>
  );
};
