import { get, set } from 'idb-keyval';
import * as t from 'io-ts';
import { useEffect } from 'preact/hooks';
import { Named, TreeKind } from '../../../../application/console-views/answers';
import { NOWHERE, SignedIn, Upload } from '../../../../application/console-views/draft-answers';
import { nullable } from '../../../../domain/codecs/primitives';
import type { Command } from '../../../../domain/commands';
import { Cell, useCell } from '../parts/cell';
import { type Action, useAction } from '../service/answer';
import { ask, Failure, newId, type Request } from '../service/requests';
import { credential } from '../service/token';
import { PREFIX } from '../shell/address';

// The one change that a user is rehearsing. It lives in the browser's database, under the name of the caller, so it
// outlasts a reload and a token, and the service keeps nothing.

/** In a tree, from one node to another: a user, or else the node itself. */
const Move = t.type({ kind: t.literal('move'), tree: TreeKind, user: nullable(Named), node: Named, to: Named });
export type Move = t.TypeOf<typeof Move>;

/** What a file means depends on the position and on the steps before it. `reading` is null until it is read there. */
const FileStep = t.type({
  kind: t.literal('file'),
  name: t.string,
  bytes: new t.Type<ArrayBuffer>('bytes', (input) => input instanceof ArrayBuffer, t.failure, t.identity),
  reading: nullable(Upload),
});
export type FileStep = t.TypeOf<typeof FileStep>;

/** Commands that another page offered. */
const Fix = t.type({ kind: t.literal('fix'), title: t.string, commands: t.readonlyArray(t.unknown) });

const Step = t.union([Move, FileStep, Fix]);
export type Step = t.TypeOf<typeof Step>;

const Draft = t.type({
  /** New whenever the steps or the position are. It is also the commit's id, so that no retry writes twice. */
  id: t.string,
  /** What the first step was made on. Only `rebase` changes it. */
  position: t.number,
  steps: t.readonlyArray(Step),
  reason: t.string,
  /** From just before it is sent to be written until the answer is known. Meanwhile it cannot be changed. */
  sent: t.boolean,
});
export type Draft = t.TypeOf<typeof Draft>;

const EMPTY: Draft = { id: '', position: 0, steps: [], reason: '', sent: false };

export interface Desk {
  readonly caller: SignedIn;
  readonly draft: Draft;
  /** False if the browser refuses to store the draft, which then lasts only until a reload. */
  readonly isKept: boolean;
}

const desk = new Cell<Desk | undefined>(undefined);
credential.follow(() => desk.set(undefined));

const keyOf = ({ name }: SignedIn): string[] => ['sharelog.draft', PREFIX, name];

const load = async (caller: SignedIn): Promise<Desk> => {
  try {
    const stored: unknown = await get(keyOf(caller));
    return { caller, draft: Draft.is(stored) ? stored : EMPTY, isKept: true };
  } catch {
    return { caller, draft: EMPTY, isKept: false };
  }
};

const open = async (): Promise<void> => {
  const [known, signedIn] = [desk.value, credential.value];
  if (known) return;
  const loaded = await load(await ask(SignedIn, { path: '/console/api/caller' }));
  if (credential.value === signedIn) desk.set(desk.value ?? loaded);
};

/** Every tab shows the same draft. */
const tabs = new BroadcastChannel('sharelog.draft');
tabs.onmessage = async () => {
  const known = desk.value;
  const loaded = known && (await load(known.caller));
  if (desk.value?.caller === known?.caller) desk.set(loaded);
};

/** `value` is undefined until the draft is loaded, which waits until it is wanted. */
export const useDesk = (
  isWanted = true,
): { value: Desk | undefined; failure: Action['failure']; retry: () => void } => {
  const { failure, run } = useAction();
  useEffect(() => (isWanted ? run(open) : undefined), [isWanted]);
  return { value: useCell(desk), failure, retry: () => run(open) };
};

const noteKept = (caller: SignedIn, isKept: boolean): void => {
  if (desk.value?.caller === caller && desk.value.isKept !== isKept) desk.set({ ...desk.value, isKept });
};

/** Takes effect at once. The promise is for those who must know that a reload would find it too. */
const update = async (change: (draft: Draft) => Draft): Promise<void> => {
  if (!desk.value) return;
  const { caller } = desk.value;
  const draft = change(desk.value.draft);
  desk.set({ ...desk.value, draft });
  const isKept = await set(keyOf(caller), draft).then(
    () => true,
    () => false,
  );
  if (isKept) tabs.postMessage(null);
  noteKept(caller, isKept);
};

const revise = (change: (draft: Draft) => Partial<Draft>): Promise<void> =>
  update((draft) => (draft.sent ? draft : { ...draft, ...change(draft), id: `console-${newId()}` }));

const unread = (step: Step): Step => (step.kind === 'file' ? { ...step, reading: null } : step);

const movesOf = ({ tree, user, node, to }: Move): Command[] => {
  const target = to.id === NOWHERE ? null : to.id;
  if (!user) return [{ type: tree === 'role' ? 'MoveRole' : 'MoveTerritory', id: node.id, parent: target }];
  if (tree === 'role') return [{ type: 'ChangeUserRole', id: user.id, role: target }];
  const member = `user:${user.id}`;
  const leave: Command = { type: 'RemoveMember', group: `territory:${node.id}`, member };
  return target === null ? [leave] : [leave, { type: 'AddMember', group: `territory:${target}`, member }];
};

export const commandsOf = (steps: readonly Step[]): unknown[] =>
  steps.flatMap((step) =>
    step.kind === 'move' ? movesOf(step) : step.kind === 'fix' ? step.commands : (step.reading?.commands ?? []),
  );

/** Makes a request be about a draft: at its position, and with its commands. */
export const about = ({ id, position, steps }: Draft, request: Request): Request => ({
  ...request,
  query: { ...request.query, at: position },
  body: () => ({ commands: commandsOf(steps) }),
  dependsOn: [id, steps.findIndex(isUnread), request.dependsOn],
});

export const isUnread = (step: Step): step is FileStep => step.kind === 'file' && step.reading === null;

/** @param at is the position on which the user made them. A draft's first steps give it its own. */
export const addSteps = async (added: readonly Step[], at: number): Promise<void> => {
  await open();
  if (desk.value?.draft.sent)
    throw new Failure('Your draft was sent to be written. See on the Rehearsal page whether it was.', 'not-allowed');
  // Clashes are looked for only after the draft's position, so an older fix could undo a commit unnoticed.
  const { steps: earlier, position: base } = desk.value?.draft ?? EMPTY;
  if (earlier.length > 0 && at < base && added.some(({ kind }) => kind === 'fix'))
    throw new Failure(
      `This is a fix for position ${at}, and your draft stands on the later position ${base}. ` +
        'Go to the latest, or start over on the Rehearsal page.',
      'conflict',
    );
  await revise(({ steps, position }) => {
    const fixes = new Set(steps.flatMap((step) => (step.kind === 'fix' ? JSON.stringify(step) : [])));
    const fresh = added.filter((step) => step.kind !== 'fix' || !fixes.has(JSON.stringify(step)));
    return { steps: [...steps, ...fresh], position: steps.length === 0 ? at : position };
  });
};

/** If a later move took a user on from where a removed one left them, it now starts where that one did. */
const without = (removed: Step | undefined, later: readonly Step[]): Step[] => {
  if (removed?.kind !== 'move' || !removed.user) return [...later];
  const { tree, user, node, to } = removed;
  const next = later.find(
    (step) => step.kind === 'move' && step.tree === tree && step.user?.id === user.id && step.node.id === to.id,
  );
  return later.flatMap((step) =>
    step !== next || step.kind !== 'move' ? step : step.to.id === node.id ? [] : { ...step, node },
  );
};

/** Takes a step out, or puts another in its place. */
export const replaceStep = (index: number, ...by: Step[]): void =>
  void revise(({ steps }) => ({
    steps: [...steps.slice(0, index), ...by, ...without(steps[index], steps.slice(index + 1)).map(unread)],
  }));

export const rebase = (position: number): void => void revise(({ steps }) => ({ position, steps: steps.map(unread) }));

/** Keeps how a file was read, unless the draft has changed meanwhile. */
export const keepReading = (id: string, index: number, reading: Upload): void =>
  void update((draft) => {
    const step = draft.steps[index];
    return draft.id === id && step?.kind === 'file'
      ? { ...draft, steps: draft.steps.with(index, { ...step, reading }) }
      : draft;
  });

export const setReason = (reason: string): void => void update((draft) => (draft.sent ? draft : { ...draft, reason }));

export const setSent = (id: string, sent: boolean): Promise<void> =>
  update((draft) => (draft.id === id ? { ...draft, sent } : draft));

export const discard = (id: string): void => void update((draft) => (draft.id === id ? EMPTY : draft));
