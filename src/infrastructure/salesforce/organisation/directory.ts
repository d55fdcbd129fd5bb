import * as E from 'fp-ts/Either';
import { RowIds } from '../../../application/import/exported-org';
import { type Findings, HARMLESS } from '../../../application/import/findings';
import type { RowKey } from '../../../domain/org';
import type { Principal } from '../../../domain/principal';
import type { PortalLevel } from '../../../domain/roles/portal-roles';
import { idFault, isGroupId, isNullId, isUserId, longId } from '../ids';
import { isNullMarker, type SheetRow } from '../sources/sheet';

export interface PortalRole {
  readonly account: string;
  readonly level: PortalLevel;
}

/** Why a link can't be followed. If it is `unidentified`, it may stand for anything that the store has. */
export interface BrokenLink {
  readonly why: string;
  readonly unidentified: boolean;
  /** What it stands for gives no access in Salesforce either. */
  readonly isHarmless?: boolean;
}

/** What Salesforce's Ids, usernames and nicknames stand for in the model. Names are in small letters. */
export class Directory {
  readonly roles = new Map<string, string>();
  readonly portalRoles = new Map<string, PortalRole>();
  /** By DeveloperName, or by the one that Salesforce would have made of the Name, which several can share. */
  readonly portalRolesByName = new Map<string, Set<string>>();
  readonly territories = new Map<string, string>();
  /** The territories of models that are not imported. */
  readonly otherTerritories = new Set<string>();
  readonly groups = new Map<string, E.Either<BrokenLink, Principal>>();
  /** The queues of the files and of the store, by DeveloperName. */
  readonly queues = new Set<string>();
  /** Labels by Id. */
  readonly recordTypes = new Map<string, string>();
  readonly usernames = new Map<string, string>();
  readonly nicknames = new Map<string, string>();
  isImported: (model: string, territory: string) => boolean = () => false;
  /** The other way round, for the store to keep. */
  readonly ids = new RowIds();

  /** @param findings is for a reader whose Ids the store keeps. */
  constructor(private readonly findings?: Findings) {}

  /** No answer depends on a link's own Id, so a damaged one is only a warning: a load then asks for that Id. */
  keepId(key: RowKey, row: SheetRow, column = 'Id'): void {
    const cell = row.cell(column) ?? '';
    const isBlank = cell === '' || isNullId(cell) || isNullMarker(cell);
    const id = isBlank ? undefined : longId(cell);
    if (!isBlank && id === undefined) {
      const why = `${idFault(column, cell)}. The row is imported without it, so load files will lack it`;
      this.findings?.warn(row.file, `line ${row.row.line}`, why, HARMLESS);
    }
    this.ids.add(key, id, row.sheet.rank);
  }

  /** A `UserOrGroupId`. */
  principal(id: string): E.Either<BrokenLink, Principal> {
    if (isUserId(id)) return E.right(`user:${id}`);
    const why = isGroupId(id) ? `the group "${id}" is not in Group.csv` : `"${id}" is not the Id of a user or a group`;
    return this.groups.get(id) ?? E.left({ why, unidentified: true });
  }

  portalRoleNamed(name: string): string | undefined {
    const [only, another] = this.portalRolesByName.get(name.toLowerCase()) ?? [];
    return another === undefined ? only : undefined;
  }

  territory(id: string): E.Either<BrokenLink, string> {
    const territory = this.territories.get(id);
    if (territory !== undefined) return E.right(territory);
    return this.otherTerritories.has(id)
      ? E.left({ why: `the territory "${id}" is not of the imported model`, unidentified: false, isHarmless: true })
      : E.left({ why: `the territory "${id}" is not in Territory2.csv`, unidentified: true });
  }

  queueWithId(id: string): string | undefined {
    const group = this.groups.get(id);
    return group !== undefined && E.isRight(group) && group.right.startsWith('queue:')
      ? group.right.slice('queue:'.length)
      : undefined;
  }
}
