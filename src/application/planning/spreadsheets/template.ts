import { memo } from '../../../domain/memo';
import { isOutsider, type Named } from '../../../domain/model';
import type { Org } from '../../../domain/org';
import { idsOfKind, partsOf, userPrincipal } from '../../../domain/principal';
import type { Engine } from '../../log/engine';
import { viewAt } from '../../queries/points';
import { findScope } from '../../queries/subjects';
import type { TemplateQuery } from '../../questions';
import { OPTIONS } from './columns';
import { CHILD_HEADINGS, ID_HEADING, LEVEL_HEADING } from './definitions';
import { Directory } from './directory';
import { RULE_PARTS, ruleTexts } from './rule-edits';

// Today's assignments stand in Current columns, beside New ones that are blank. A row that nobody edits then asks for
// nothing, and so cannot undo what ordinary business does between the template and the plan.

export interface TemplateColumn {
  readonly heading: string;
  /** What to type, for a column that is there to be filled in. */
  readonly hint?: string;
  /** What it mostly takes: some words, or the names in the second column of another sheet. */
  readonly choices?: readonly string[] | { readonly sheet: string };
}

export interface TemplateSheet {
  readonly name: string;
  readonly columns: readonly TemplateColumn[];
  /** A row may end before the blank columns do. */
  readonly rows: Iterable<readonly string[]>;
}

const shown = (...headings: string[]): TemplateColumn[] => headings.map((heading) => ({ heading }));
const YES = ['yes'];
const CHILD_LEVELS = ['None', 'Read', 'Edit'];
const LEVELS = ['Read', 'Edit', 'All'];
const PRINCIPAL = 'Such as role:Sales, Role and Subordinates: Sales, group:Auditors or All Internal Users.';

const RULE_COLUMNS: Readonly<Record<string, Omit<TemplateColumn, 'heading'>>> = {
  Level: {
    hint: 'The access that the rule gives. For a new rule, add a row with its name and Object.',
    choices: LEVELS,
  },
  'Shared With': { hint: PRINCIPAL },
  'Owned By': { hint: PRINCIPAL },
  'Assigned To': { hint: 'Such as territory:North or Territory and Subordinates: North.' },
  Criteria: { hint: 'Such as: Industry equals Banking, Insurance; Amount greaterThan 1000' },
  Logic: { hint: 'Such as 1 AND (2 OR 3). Write (none) for all of the criteria.' },
};

const childColumn = (heading: string): TemplateColumn => ({
  heading,
  hint: 'What access to an account gives on these records of it.',
  choices: CHILD_LEVELS,
});

function* rowsOf<T>(
  things: Iterable<T>,
  cellsOf: (thing: T) => readonly (readonly string[])[],
): Generator<readonly string[]> {
  for (const thing of things) yield* cellsOf(thing);
}

const named = ({ id, name }: Named): string[] => [id, name || id];

const sheetsOf = (org: Org, query: TemplateQuery): TemplateSheet[] => {
  const directory = new Directory(org);
  const { objects = ['Account'], users } = findScope(org, query);
  const owners = users && new Set(users.map(userPrincipal));
  const records = function* (kinds: readonly string[]): Generator<Named & { readonly owner: string }> {
    for (const object of kinds)
      for (const { id, owner } of org.records(object))
        if (owners?.has(owner) ?? true) yield { id, owner, name: org.nameOfRecord(id) };
  };
  const place = (kind: 'role' | 'territory', id: string | null): string =>
    id === null ? '(none)' : directory.textFor(kind, id);
  const owner = memo((principal: string): string => {
    const { kind, id } = partsOf(principal);
    return kind === 'queue' ? `queue:${directory.textFor(kind, id)}` : directory.textFor('user', id, ['user', 'queue']);
  });
  const people = org.all('user').filter((user) => user.active && !isOutsider(user));
  const staff = people.filter(({ kind }) => kind === 'internal');
  const noun = objects.join() === 'Account' ? 'Account' : 'Record';

  const tree = (
    kind: 'role' | 'territory',
    name: string,
    word: string,
    things: readonly (Named & { readonly parent: string | null })[],
  ): TemplateSheet[] => {
    const choices = { sheet: name };
    const parent = `The ${kind} above it, which may be a new one, or (none) for the top.`;
    return [
      {
        name,
        columns: [
          ...shown(`${word} Id`, `${word} Name`, 'Current Parent'),
          { heading: 'New Parent', hint: parent, choices },
        ],
        rows: things.map((thing) => [...named(thing), place(kind, thing.parent)]),
      },
      {
        name: `New ${name}`,
        columns: [
          { heading: `New ${word}`, hint: 'Its name, by which the other sheets can use it.' },
          { heading: 'Parent', hint: parent, choices },
          { heading: ID_HEADING, hint: 'Its id. If this is blank, it is made from the name.' },
          ...(kind === 'territory'
            ? [{ heading: LEVEL_HEADING, hint: 'What its users get on its accounts.', choices: LEVELS }]
            : []),
          ...CHILD_HEADINGS.map(childColumn),
        ],
        rows: [],
      },
    ];
  };
  const memberships = <T extends Named>(
    word: string,
    things: Iterable<T>,
    territoriesOf: (id: string) => string[],
  ): TemplateSheet => ({
    name: `${word} Territories`,
    columns: [
      ...shown(`${word} Id`, `${word} Name`, 'Current Territory'),
      {
        heading: 'New Territory',
        hint: 'It takes the place of the current one; (none) only leaves that. To add one, add a row with no Current Territory.',
        choices: { sheet: 'Territories' },
      },
    ],
    rows: rowsOf(org.all('territory').length > 0 ? things : [], (thing) => {
      const territories = territoriesOf(thing.id).map((id) => place('territory', id));
      return (territories.length > 0 ? territories : ['(none)']).map((territory) => [...named(thing), territory]);
    }),
  });

  return [
    {
      name: 'Users',
      columns: [
        ...shown('User Id', 'User Name', 'Current Role'),
        {
          heading: 'New Role',
          hint: 'A role, which may be a new one, or (none). Blank changes nothing.',
          choices: { sheet: 'Roles' },
        },
        { heading: OPTIONS.deactivate, hint: 'Yes deactivates the user, after all else.', choices: YES },
      ],
      rows: staff.map((user) => [...named(user), place('role', user.role)]),
    },
    {
      name: 'Owners',
      columns: [
        ...shown(`${noun} Id`, `${noun} Name`, 'Current Owner'),
        {
          heading: 'New Owner',
          hint: 'A user, by name, Username or id, or a queue. Blank changes nothing.',
          choices: { sheet: 'Users' },
        },
        {
          heading: OPTIONS.withChildren,
          hint: "Yes also moves the children that have this record's owner.",
          choices: YES,
        },
        {
          heading: OPTIONS.openOnly,
          hint: 'Yes also moves those children, but only contacts and open opportunities.',
          choices: YES,
        },
        { heading: OPTIONS.keepTeam, hint: 'Yes keeps the team, which a transfer otherwise removes.', choices: YES },
      ],
      rows: rowsOf(records(objects), (record) => [[...named(record), owner(record.owner)]]),
    },
    ...tree(
      'role',
      'Roles',
      'Role',
      org.all('role').filter(({ portal }) => portal === null),
    ),
    ...tree('territory', 'Territories', 'Territory', org.all('territory')),
    memberships('Account', records(objects.filter((object) => object === 'Account')), (id) =>
      org.assignmentsOf(id).map(({ territory }) => territory),
    ),
    memberships('User', people, (id) => idsOfKind('territory', org.listsHolding(userPrincipal(id)))),
    {
      name: 'Rules',
      columns: [
        ...shown('Rule', 'Object'),
        ...RULE_PARTS.flatMap((part) => [
          { heading: `Current ${part}` },
          { ...(RULE_COLUMNS[part] ?? childColumn(part)), heading: `New ${part}` },
        ]),
        { heading: 'Delete', hint: 'Yes deletes the rule.', choices: YES },
      ],
      rows: org
        .all('rule')
        .map((rule) => [rule.id, rule.object, ...ruleTexts(directory, rule).flatMap((text) => [text, ''])]),
    },
  ];
};

/** The sheets of a realignment that changes nothing yet. Their rows are lazy, and can be read once. */
export const template = (engine: Engine, query: TemplateQuery = {}): TemplateSheet[] =>
  sheetsOf(viewAt(engine, query.at).org, query);
