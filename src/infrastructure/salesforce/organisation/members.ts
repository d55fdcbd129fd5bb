import * as E from 'fp-ts/Either';
import type { MemberList } from '../../../application/import/exported-org';
import { Findings, HARMLESS } from '../../../application/import/findings';
import type { Principal } from '../../../domain/principal';
import { publicGroup } from '../metadata/rule-principals';
import { entry } from '../names';
import type { Reading } from '../reading';
import type { MetadataFile } from '../sources/export-files';
import { rowsOf, type SheetRow } from '../sources/sheet';
import type { Directory } from './directory';
import { warnIfListsDiffer } from './disagreements';
import { isAboutRole } from './territories';

class Members implements MemberList {
  readonly members = new Set<Principal>();
  mayHide: (member: Principal) => boolean = () => false;

  constructor(
    readonly group: Principal,
    public file: string,
    readonly rank = -1,
  ) {}

  add(member: Principal, row: SheetRow, directory: Directory): void {
    this.members.add(member);
    directory.keepId({ table: 'GroupMember', of: this.group, to: member }, row);
  }
}

const isUser = (member: Principal): boolean => member.startsWith('user:');

/** The members of each group, queue and territory of which the files say who is in it. */
export async function readMembers(
  reading: Reading,
  directory: Directory,
  queueFiles: ReadonlyMap<string, MetadataFile>,
): Promise<MemberList[]> {
  const lists = await groupMembers(reading, directory);
  for (const [id, source] of queueFiles) {
    const listed = source.root.first('queueMembers')?.children.some(({ children }) => children.length > 0);
    if (!listed) continue;
    const inRows = lists.get(`queue:${id}`);
    const wins = source.rank > (inRows?.rank ?? -1);
    // What a file that loses can't name is no loss.
    const inFile = queueMembers(wins ? reading.findings : new Findings(), directory, source);
    if (wins) lists.set(inFile.group, inFile);
    if (inRows === undefined || reading.options.partial === true) continue;
    const [own, others] = [
      [...inFile.members],
      [...inRows.members].filter((member) => inFile.members.has(member) || !inFile.mayHide(member)),
    ];
    warnIfListsDiffer(
      reading.findings,
      id,
      'member',
      { ...source, items: own },
      { file: inRows.file, rank: inRows.rank, items: others },
    );
  }
  return [...lists.values(), ...(await territoryMembers(reading, directory))];
}

async function groupMembers({ files, findings }: Reading, directory: Directory): Promise<Map<Principal, Members>> {
  const sheets = files.sheets('GroupMember');
  const lists = new Map<Principal, Members>();
  const last = sheets.at(-1);
  if (last === undefined) return lists;
  // A group with no row is empty, whatever older metadata says.
  for (const group of directory.groups.values()) {
    if (E.isRight(group) && /^(group|queue):/.test(group.right))
      lists.set(group.right, new Members(group.right, last.path, last.rank));
  }
  for await (const row of rowsOf(sheets, 'GroupId', 'UserOrGroupId')) {
    const [groupId, memberId] = [row.id('GroupId'), row.id('UserOrGroupId')];
    const [group, member] = [directory.principal(groupId), directory.principal(memberId)];
    if (E.isLeft(group)) {
      findings.skip(row.file, `${memberId} in ${groupId}`, group.left.why);
      continue;
    }
    // Who is in a role or a territory follows from other files.
    const list = lists.get(group.right);
    if (list === undefined) continue;
    list.file = row.file;
    if (E.isRight(member)) list.add(member.right, row, directory);
    else {
      findings.skip(row.file, `${memberId} in ${group.right}`, member.left.why);
      if (member.left.unidentified) list.mayHide = (other) => !isUser(other);
    }
  }
  return lists;
}

const QUEUE_MEMBERS = new Map<string, (name: string) => Principal>([
  ['publicGroup', publicGroup],
  ['role', (name) => `role:${name}`],
  ['roleAndSubordinate', (name) => `roleAndSubordinates:${name}`],
  ['roleAndSubordinateInternal', (name) => `roleAndSubordinatesInternal:${name}`],
]);

function queueMembers(findings: Findings, directory: Directory, { name, file, root }: MetadataFile): Members {
  const list = new Members(`queue:${name}`, file);
  for (const { name: tag, content } of root.first('queueMembers')?.children.flatMap(({ children }) => children) ?? []) {
    const user = tag === 'user' ? directory.usernames.get(content.toLowerCase()) : undefined;
    const portalRole = tag.startsWith('role') ? directory.portalRoleNamed(content) : undefined;
    const member: Principal | undefined =
      user === undefined ? QUEUE_MEMBERS.get(tag)?.(portalRole ?? content) : `user:${user}`;
    if (member !== undefined) list.members.add(member);
    else if (tag !== 'user')
      findings.skip(file, `${content} in ${list.group}`, `the model has no member of the kind "${tag}"`);
    else {
      findings.skip(file, `${content} in ${list.group}`, `the Username "${content}" is not in User.csv`);
      const identified = new Set(directory.usernames.values());
      list.mayHide = (other) => isUser(other) && !identified.has(other.slice('user:'.length));
    }
  }
  return list;
}

async function territoryMembers({ files, findings }: Reading, directory: Directory): Promise<Iterable<Members>> {
  const sheets = files.sheets('UserTerritory2Association');
  const file = sheets.at(-1)?.path;
  if (file === undefined) return [];
  const lists = new Map<string, Members>();
  const listOf = (id: string): Members => entry(lists, id, () => new Members(`territory:${id}`, file));
  for (const id of directory.territories.values()) listOf(id);
  for await (const row of rowsOf(sheets, 'UserId', 'Territory2Id')) {
    if (isAboutRole(row, 'Territory2Id') || row.flag('IsActive') === false) continue;
    const [user, id] = [row.id('UserId'), row.id('Territory2Id')];
    const territory = directory.territory(id);
    if (E.isRight(territory)) listOf(territory.right).add(`user:${user}`, row, directory);
    else findings.skip(row.file, `${user} in ${id}`, territory.left.why, territory.left.isHarmless ? HARMLESS : {});
  }
  return lists.values();
}
