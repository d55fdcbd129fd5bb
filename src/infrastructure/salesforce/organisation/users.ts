import type { ExportedUser, Kind } from '../../../application/import/exported-org';
import { HARMLESS } from '../../../application/import/findings';
import type { FieldUse } from '../../../application/import/known';
import type { UserKind } from '../../../domain/model';
import { readBoolean } from '../../../application/cells';
import { isNullId, longId, looksLikeId } from '../ids';
import type { SharingSets } from '../metadata/sharing-sets';
import { glossary, oneOf } from '../names';
import type { Reading } from '../reading';
import { isNullMarker, rowsById, rowsOf, type Sheet, type SheetRow } from '../sources/sheet';
import type { Directory } from './directory';

const KINDS = {
  Standard: 'internal',
  AutomatedProcess: 'internal',
  PowerPartner: 'partner',
  PowerCustomerSuccess: 'customer',
  CustomerSuccess: 'customer',
  CspLitePortal: 'highVolume',
  Guest: 'guest',
} as const;
const kindOf = glossary<UserKind>(KINDS);

/** Salesforce writes both `CspLitePortal` and `CSPLitePortal`. */
export const userType = (text: string): string => oneOf(Object.keys(KINDS), text) ?? text;

const WITHOUT_COLUMN = {
  IsActive: 'are taken as active',
  UserType: 'are taken as internal',
  UserRoleId: 'have no role',
};

export interface Users extends Kind<ExportedUser> {
  /** The rows of User.csv. */
  readonly rows: ReadonlyMap<string, SheetRow>;
  /** The rows of Profile.csv. */
  readonly profiles: ReadonlyMap<string, SheetRow>;
}

export async function readUsers(reading: Reading, directory: Directory, sharingSets: SharingSets): Promise<Users> {
  const { files, known, findings } = reading;
  const sheets = files.sheets('User');
  const profiles = await rowsById(files.sheets('Profile'), 'Name');
  const things = new Map<string, ExportedUser>();
  const rows = new Map<string, SheetRow>();
  const unmatched = new Set<string>();
  const withNewUsers = new Set<Sheet>();

  for await (const row of rowsOf(sheets, 'Id')) {
    const user = readUser(reading, directory, row);
    if (!known.hasUser(user.id)) withNewUsers.add(row.sheet);
    const [username, nickname, profileId] = [
      row.text('Username'),
      row.text('CommunityNickname'),
      row.link('ProfileId'),
    ];
    if (username !== undefined) directory.usernames.set(username.toLowerCase(), user.id);
    if (nickname !== undefined) directory.nicknames.set(nickname.toLowerCase(), user.id);
    rows.set(user.id, row);

    const profile = profileId === null ? '' : (profiles.get(profileId ?? '')?.text('Name') ?? row.text('Profile.Name'));
    const isPortal = user.account !== undefined;
    const isKnown = sharingSets.file !== undefined && profile !== undefined;
    if (isPortal && !isKnown && (sharingSets.byProfile.size > 0 || known.hasSharingSets)) unmatched.add(row.file);
    const sharingSet = isPortal && isKnown ? (sharingSets.byProfile.get(profile.toLowerCase()) ?? null) : undefined;
    things.set(user.id, { ...user, sharingSet });
  }
  for (const [column, assumed] of Object.entries(WITHOUT_COLUMN)) {
    const key = `lacks:User.${column}`;
    if (sheets.some((sheet) => sheet.has(column))) findings.settle(key);
    for (const sheet of withNewUsers) {
      if (!sheet.has(column))
        findings.warn(sheet.path, column, `there is no such column, so new users ${assumed}`, { key });
    }
  }
  if (sheets.length === 0 && sharingSets.file !== undefined && known.hasPortalUsers()) unmatched.add(sharingSets.file);
  const hasNews =
    [...things.values()].some(({ id, account }) => account !== undefined && !known.hasUser(id)) ||
    [...sharingSets.things.keys()].some((id) => known.org.sharingSet(id) === undefined);
  const key = 'sharing-set-users';
  if (unmatched.size === 0 && sheets.length > 0 && sharingSets.file !== undefined) findings.settle(key);
  for (const file of unmatched) {
    findings.warn(
      file,
      'ProfileId',
      "portal users' sharing sets are left as they are: they need ProfileId, Profile.csv and the sets' metadata in one import",
      hasNews ? { key, effect: 'wider' } : HARMLESS,
    );
  }
  if (profiles.size > 0 && sheets.length > 0) checkSetProfiles(reading, sharingSets, profiles, things);
  return { file: sheets.at(-1)?.path, things, rows, profiles };
}

/** Metadata can spell a profile otherwise than its row does, and its users would then get no sharing set. */
function checkSetProfiles(
  { findings }: Reading,
  { file, byProfile }: SharingSets,
  profiles: Users['profiles'],
  users: Users['things'],
): void {
  if (file === undefined) return;
  findings.settle('sharing-set-profiles');
  const names = new Set([...profiles.values()].map((row) => row.text('Name')?.toLowerCase()));
  const lost = [...byProfile.keys()].filter((name) => !names.has(name));
  if (lost.length === 0 || ![...users.values()].some(({ sharingSet }) => sharingSet === null)) return;
  const why = `some portal users have no sharing set, and the sets name profiles that Profile.csv lacks: "${lost.join('", "')}"`;
  findings.gap('sharing-set-profiles', 'wider', why);
}

const ALWAYS_KEPT = ['Username', 'ManagerId', 'UserType', 'Email'];

/** Gives the users their fields: a few always, and those that a restriction or a mapping names. */
export function withFields({ file, things, rows }: Users, uses: readonly FieldUse[]): Kind<ExportedUser> {
  const named = uses.filter(({ object }) => object === 'User' || object === null);
  const fields = [...new Set([...ALWAYS_KEPT, ...named.map(({ field }) => field)])].sort();
  const valueOf = (field: string, cell: string): string | null => {
    if (cell === '' || isNullId(cell) || isNullMarker(cell)) return null;
    if (field === 'UserType') return userType(cell);
    const isFlag = /^(true|false)$/i.test(cell) || named.some((use) => use.field === field && use.as === 'boolean');
    return isFlag ? String(readBoolean(cell) ?? cell) : ((looksLikeId(cell) ? longId(cell) : undefined) ?? cell);
  };
  const users = [...things].map(([id, user]) => {
    const given = fields.flatMap((field) => {
      const cell = rows.get(id)?.cell(field) ?? (field === 'Name' ? user.name : undefined);
      return cell === undefined ? [] : [[field, valueOf(field, cell)] as const];
    });
    return [id, given.length === 0 ? user : { ...user, fields: Object.fromEntries(given) }] as const;
  });
  return { file, things: new Map(users) };
}

export async function readFrozen({ files }: Reading, directory: Directory): Promise<Set<string> | undefined> {
  const sheets = files.sheets('UserLogin');
  const frozen = new Set<string>();
  for await (const row of rowsOf(sheets, 'UserId', 'IsFrozen')) {
    frozen[row.flag('IsFrozen') ? 'add' : 'delete'](row.id('UserId'));
    directory.keepId({ table: 'UserLogin', of: row.id('UserId') }, row);
  }
  return sheets.length > 0 ? frozen : undefined;
}

function readUser({ findings }: Reading, directory: Directory, row: SheetRow): ExportedUser {
  const [id, type, roleId] = [row.id(), row.text('UserType'), row.link('UserRoleId')];
  const kind = type === undefined ? undefined : (kindOf(type) ?? 'internal');
  if (row.cell('UserType') === '')
    findings.warn(row.file, id, 'the UserType is blank: a new user is taken as internal');
  if (type !== undefined && kindOf(type) === undefined) {
    findings.warn(row.file, id, `the UserType "${type}" is not in the model: the user is taken as internal`);
  }
  const user = { id, file: row.file, kind, name: row.personName(), active: row.flag('IsActive') };
  const [role, portalRole] = [directory.roles.get(roleId ?? ''), directory.portalRoles.get(roleId ?? '')];
  const isInternal = (kind ?? 'internal') === 'internal';
  const hasChain = kind === 'partner' || kind === 'customer';
  const fits = role !== undefined && (portalRole === undefined ? isInternal : hasChain);
  if (typeof roleId === 'string' && !fits) {
    const fault = role === undefined ? 'is not in UserRole.csv' : 'is not one that a user of this kind can have';
    findings.skip(row.file, id, `the user's role "${role ?? roleId}" ${fault}`);
  }
  const system = type === undefined ? undefined : userType(type) === 'AutomatedProcess';
  if (isInternal) return { ...user, system, role: roleId === null ? null : fits ? role : undefined };
  if (kind === 'guest') return user;
  const account = row.link('AccountId') ?? portalRole?.account;
  return { ...user, account, contact: row.link('ContactId'), portalLevel: fits ? portalRole?.level : undefined };
}
