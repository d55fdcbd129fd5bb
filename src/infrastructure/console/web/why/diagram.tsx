import { Fragment, type VNode } from 'preact';
import type { Described, Hop, Limit } from '../../../../application/answers';
import type { Lane, Why } from '../../../../application/console-views/answers';
import { LevelTag } from '../parts/level';
import { figure } from '../parts/wording';
import { hereWith, pageHref } from '../shell/address';

type BoxProps = Omit<Hop, 'link'> & { readonly href?: string | undefined };

const Box = ({ kind, caption, name, detail, href }: BoxProps): VNode => {
  const content = (
    <>
      <small class="caption">{caption}</small>
      <strong>{name}</strong>
      {detail !== null && <small>{detail}</small>}
    </>
  );
  return href === undefined ? (
    <div class={`box ${kind}`}>{content}</div>
  ) : (
    <a class={`box ${kind}`} href={href}>
      {content}
    </a>
  );
};

/** It stays in the state that the page shows, which may be a rehearsed one. */
const whyHref = (user: string, record: string): string => hereWith({ user, record, want: null, page: null });

const hrefOf = ({ kind, id }: Hop, { user, record }: Why): string | undefined => {
  if (id === null) return undefined;
  if (kind === 'role' || kind === 'territory') return pageHref('/organisation', { tree: kind, node: id });
  if (kind === 'user') return whyHref(id, record.id);
  return kind === 'record' ? whyHref(user.id, id) : undefined;
};

const LaneOf = ({ path, explanation }: { readonly path: Lane; readonly explanation: Why }): VNode => (
  <li class={path.level === explanation.paths[0]?.level ? 'lane decisive' : 'lane'}>
    {path.hops.map((hop, index) => (
      <Fragment key={index}>
        <span class="arrow">
          <span>{hop.link}</span>
        </span>
        <Box {...hop} href={hrefOf(hop, explanation)} />
      </Fragment>
    ))}
    <span class="arrow last">
      <span>{path.link}</span>
      <span>
        <LevelTag level={path.level} />
        {path.alike.count > 0 && <small class="alike">and {figure(path.alike.count)} like it</small>}
      </span>
    </span>
  </li>
);

const End = ({ kind, thing }: { readonly kind: 'user' | 'record'; readonly thing: Described }): VNode => (
  <div class="end">
    <Box {...thing} kind={kind} caption={kind} />
  </div>
);

const LIMITS: Record<Limit['cause'], string> = {
  Inactive: 'Inactive',
  Frozen: 'Frozen',
  Profile: 'Profile',
  Restriction: 'Restriction rule',
};

/** Every lane passes through the limits, and the level that leaves them is the answer. */
const Limits = ({ explanation: { limits, level } }: { readonly explanation: Why }): VNode => (
  <div class={level === 'None' ? 'lane limited broken' : 'lane limited decisive'}>
    <div class="stack">
      {limits.map(({ cause, name }, index) => (
        <div key={index} class="box limit">
          <small class="caption">{name === null ? 'Limit' : LIMITS[cause]}</small>
          <strong>{name ?? LIMITS[cause]}</strong>
        </div>
      ))}
    </div>
    <span class="arrow">
      <span>leaves</span>
      <LevelTag level={level} />
    </span>
  </div>
);

/** The user on the left, the record on the right, and a lane between them for each reason. */
export const Diagram = ({ explanation }: { readonly explanation: Why }): VNode => {
  const { user, record, paths, limits } = explanation;
  return (
    <div class="canvas" role="group" aria-label="Paths" tabIndex={0}>
      <div class={paths.length > 1 ? 'diagram forked' : 'diagram'}>
        <End kind="user" thing={user} />
        <ol class="lanes" style={{ '--lanes': paths.length }}>
          {paths.map((path, index) => (
            <LaneOf key={index} path={path} explanation={explanation} />
          ))}
          {paths.length === 0 && (
            <li class="lane broken">
              <span class="arrow">
                <span>{limits.length > 0 ? 'is' : 'no path'}</span>
              </span>
            </li>
          )}
        </ol>
        {limits.length > 0 && <Limits explanation={explanation} />}
        <End kind="record" thing={record} />
      </div>
    </div>
  );
};
