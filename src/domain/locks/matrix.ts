import type { Tree } from './lock-facts';

/** The group operations, and those that each runs together with under granular locking. Read in both directions. */
// prettier-ignore
const TABLE = {
  RC: ['create a role',                                'UR TP TD TC TX TA PI P2'],
  RD: ['delete a role',                                'TP TD TC TX TA'],
  RP: ['move a role',                                  'TC'],
  TC: ['create a territory',                           'RP RD RC UR TA TX PI P1 P2'],
  TD: ['delete a territory',                           'RD RC PI P1 P2'],
  TP: ['move a territory',                             'RD RC PI P1 P2'],
  TA: ['add a user to a territory',                    'RD RC TC TA PI P1 P2'],
  TX: ['remove a user from a territory',               'RD RC TC PI P1 P2'],
  PI: ['create an internal or guest user',             'RC UR TP TD TC TX TA PI P1 P2'],
  UR: ['change the role or portal level of a user',    'RC TC PI P1 P2'],
  P1: ['create the first user of a portal',            'UR TP TD TC TX TA PI P2'],
  P2: ['create a user of an existing portal',          'RC UR TP TD TC TX TA PI P1 P2'],
  AO: ['transfer a portal account',                    'TC'],
  UO: ["change the role of a portal account's owner",  'TC'],
  // GM comes in four kinds: + adds a user, and T is on a group that holds a territory.
  'GM':   ['change a group',                                'TC TD TP TA TX'],
  'GM+':  ['add a user to a group',                         'TC TD TP TA TX GM+ GM+T'],
  'GM+T': ['add a user to a group that holds a territory',  'TA GM+ GM+T'],
  'GMT':  ['change a group that holds a territory',         ''],
} as const;

export type Operation = keyof typeof TABLE;

const isOperation = (code: string): code is Operation => code in TABLE;
export const OPERATIONS = Object.keys(TABLE).filter(isOperation);

const lists = (row: Operation, other: Operation): boolean => TABLE[row][1].split(' ').includes(other);

export const runTogether = (a: Operation, b: Operation): boolean => lists(a, b) || lists(b, a);

/** Two operations on the same kind of tree also run together when they touch separate hierarchies. */
export const treeOf = (operation: Operation): Tree | undefined => {
  if (operation.startsWith('R')) return 'role';
  return operation.startsWith('T') ? 'territory' : undefined;
};

/** "RP: move a role". */
export const operationInWords = (operation: Operation): string => `${operation.slice(0, 2)}: ${TABLE[operation][0]}`;
