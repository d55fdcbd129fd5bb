import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { sfId } from '../../../infrastructure/salesforce/files';
import { EXAMPLE } from '../../../infrastructure/salesforce/store';

// A plain, strict model of Salesforce as a loader meets it: tables of rows, and a person who follows a run sheet.

const text = (...path) => readFileSync(join(...path), 'utf8');
const rowsIn = (...path): Record<string, string>[] => parse(text(...path), { columns: true });
const filesIn = (folder) => readdirSync(folder, { recursive: true }).filter((name) => /\.\w+$/.test(name));
const tag = (xml, name) => new RegExp(`<${name}>(.*?)</${name}>`, 's').exec(xml)?.[1];
const RULE = /<(sharing(\w+)Rules)>.*?<\/\1>/gs;

const refuse = (why): never => {
  throw new Error(`Salesforce refuses: ${why}`);
};

const PREFIXES = { Account: '001', Contact: '003', Opportunity: '006', Case: '500', UserRole: '00E', Group: '00G' };
const TARGETS = {
  ...{ OwnerId: 'User Group', UserOrGroupId: 'User Group', UserId: 'User', AssigneeId: 'User', MemberId: 'User' },
  ...{ ParentRoleId: 'UserRole', ParentTerritory2Id: 'Territory2', ObjectId: 'Account', ParentId: 'Case' },
  ...{ TeamRoleId: 'CaseTeamRole', Customer__c: 'Account' },
};
const READ_ONLY =
  /^(\w+\.CreatedById|Opportunity\.IsClosed|Case\.CaseNumber|Warranty__c\.OwnerId|(User|Contact)\.Name)$/;
const ON_INSERT_ONLY = /(Share|Member|Association|Assignment|Relation)\.(\w+Id|RowCause)$/;
const WRITABLE = ['FirstName', 'LastName', 'StageName', 'AssociationCause', 'PermissionSetGroupId'];
const CHILDREN = ['Contact', 'Opportunity', 'Case'];
const RANK = { None: 0, Private: 0, Read: 1, Edit: 2, ReadWrite: 2, All: 3 };
const HIDDEN = {
  UserRole: ['Role', 'RoleAndSubordinates', 'RoleAndSubordinatesInternal'],
  Territory2: ['Territory', 'TerritoryAndSubordinates'],
};

export class MockOrg {
  readonly tables: Record<string, Record<string, string>[]> = {};
  /** The Id that each new record of the changes got. */
  readonly inserted = new Map<string, string>();
  private readonly headings: Record<string, string[]> = {};
  private readonly metadata: Record<string, string> = {};
  /** The XML of each rule, by its type and name. */
  private readonly rules = new Map<string, string>();
  private count = 0;

  constructor(private readonly defaults = {}) {
    this.defaults = { Account: 'Private', Opportunity: 'Private', Case: 'Private', ...defaults };
    this.defaults.Contact ??= 'ControlledByParent';
    for (const name of readdirSync(EXAMPLE.first)) {
      const table = name.replace('.csv', '');
      this.headings[table] = text(EXAMPLE.first, name).split('\n')[0].split(',');
      this.tables[table] = rowsIn(EXAMPLE.first, name).filter(({ RowCause = 'Manual' }) => RowCause === 'Manual');
    }
    for (const name of filesIn(EXAMPLE.project).filter((name) => name.endsWith('.xml'))) {
      const [xml, object] = [text(EXAMPLE.project, name), /(\w+)\.(object|sharingRules)-/.exec(name)?.[1]];
      const model = this.defaults[object];
      if (name.includes('sharingRules')) this.saveRules(object, xml);
      else this.metadata[name] = model ? xml.replace(/(?<=haringModel>)\w+/g, model) : xml;
    }
    for (const table in HIDDEN) for (const row of this.tables[table]) this.addHiddenGroups(table, row);
    this.tables.Group.push({ Id: sfId('00G', 'all'), Type: 'Organization' });
  }

  export() {
    const files = { ...this.metadata };
    for (const [table, rows] of Object.entries(this.tables))
      files[`${table}.csv`] = stringify([
        this.headings[table],
        ...rows.map((row) => this.headings[table].map((it) => row[it])),
      ]);
    for (const object of ['Account', ...CHILDREN]) {
      const own = [...this.rules].flatMap(([key, xml]) => (key.includes(` ${object}.`) ? xml : []));
      files[`sharingRules/${object}.sharingRules-meta.xml`] = `<SharingRules>${own.join('')}</SharingRules>`;
    }
    return files;
  }

  /** Runs each command of the run sheet. Those of later lanes go first, which must make no difference. */
  run(folder) {
    const lanes = text(folder, 'run-sheet.md')
      .split(/^## Wave /m)
      .slice(1);
    if (lanes.some((lane) => /By hand|Guarded/.test(lane))) refuse('a step needs a person');
    for (const lane of lanes.reverse().sort((a, b) => parseInt(a) - parseInt(b))) {
      let found;
      for (const [, line] of lane.matchAll(/^ {4}sf (.*)$/gm)) {
        const flag = (name) => new RegExp(`--${name} ('.*?'|\\S+)`).exec(line)?.[1].replaceAll("'", '');
        const [[, verb, how], table] = [line.split(' '), flag('sobject')];
        if (verb === 'deploy') this.deploy(join(folder, flag('metadata-dir')));
        else if (verb === 'export') found = this.query(text(folder, flag('query-file')));
        else if (how === 'record') {
          const cells = Object.fromEntries(
            (flag('values') ?? flag('where') ?? `Id=${flag('record-id')}`).split(' ').map((it) => it.split('=')),
          );
          if (verb === 'create') this.insert(table, cells);
          else this.delete(table, { Id: this.find(table, cells)?.Id });
        } else {
          this.bulk(folder, flag('file'), verb, table, found);
          found = undefined;
        }
      }
      for (const [, name] of lane.matchAll(/save it as `(\S+CaseTeamMember-(?:insert|delete).csv)`/g))
        refuse(`${name} needs Data Loader`);
    }
  }

  /** A job's rows run in no order, so here the last goes first. */
  private bulk(folder, file, verb, table, found) {
    const name = found || existsSync(join(folder, file)) ? file : file.replace('.csv', '-incomplete.csv');
    const rows = found ?? rowsIn(folder, name).map((row) => this.filled(table, verb, row));
    const ids = rows.flatMap(({ Id }) => Id ?? []);
    if (new Set(ids).size < ids.length) refuse(`${name} has an Id twice`);
    const created = existsSync(join(folder, 'inserted.csv')) ? rowsIn(folder, 'inserted.csv') : [];
    for (const [index, row] of [...rows.entries()].reverse()) {
      const id = this[verb === 'import' ? 'insert' : verb](table, row);
      const known = created.find(({ File, Row }) => File === name && Number(Row) === index + 2);
      if (known) this.inserted.set(known.SharelogId, id);
    }
  }

  /** The person can look up only what a load has made. */
  private filled(table, verb, row) {
    const cells = Object.fromEntries(Object.entries(row).filter(([column]) => !column.endsWith(' of')));
    for (const column in cells) {
      const of = row[`${column} of`];
      if (!of) continue;
      const [DeveloperName, kind] = of.split(':').reverse();
      const Type = { group: 'Regular', queue: 'Queue' }[kind] ?? kind?.replace(/^./, (it) => it.toUpperCase());
      const target = column === 'Id' ? table : this.targetsOf(column).at(-1);
      cells[column] = this.inserted.get(of) ?? this.find(target, { DeveloperName, ...(Type && { Type }) })?.Id;
      if (!cells[column]?.includes('made')) refuse(`${column} of ${of} is left for the person, though it was exported`);
    }
    if (verb !== 'delete' || cells.Id !== '') return cells;
    return { Id: this.find(table, Object.fromEntries(Object.entries(cells).filter(([, cell]) => cell !== '')))?.Id };
  }

  private query(soql) {
    const [, table, where] = /^SELECT Id FROM (\w+) WHERE (.*)$/s.exec(soql);
    return where.split(' OR ').map((condition) => {
      const cells = Object.fromEntries(Array.from(condition.matchAll(/([\w.]+) = '(\w+)'/g), (it) => it.slice(1)));
      return { Id: this.find(table, cells)?.Id };
    });
  }

  private find(table, cells) {
    const cellOf = (row, [first, field]: string[]) =>
      field ? this.find(first, { Id: row[`${first}Id`] })?.[field] : row[first];
    return this.tables[table].find((row) => Object.keys(cells).every((it) => cellOf(row, it.split('.')) === cells[it]));
  }

  private targetsOf(column): string[] {
    return (
      TARGETS[column]?.split(' ') ?? (/.Id$/.test(column) && column !== 'Territory2TypeId' ? [column.slice(0, -2)] : [])
    );
  }

  private set(table, row, cells) {
    for (const [column, cell] of Object.entries(cells)) {
      const [field, targets] = [`${table}.${column}`, this.targetsOf(column)];
      if (!this.headings[table].includes(column) && !WRITABLE.includes(column)) refuse(`there is no field ${field}`);
      if (READ_ONLY.test(field)) refuse(`${field} cannot be written`);
      const floor = this.defaults[/^(\w+?)Access(Level|ForAccountOwner)$/.exec(column)?.[1]];
      if (floor === 'ControlledByParent' || (floor === 'ReadWrite' && HIDDEN[table] && !column.startsWith('Account')))
        refuse(`${field} cannot be written under ${floor}`);
      if (cell === '') continue;
      if (floor && !(RANK[cell] >= RANK[floor])) refuse(`${field} is below the default`);
      if (row.Id && column !== 'Id' && ON_INSERT_ONLY.test(field)) refuse(`${field} cannot be updated`);
      if (cell !== '#N/A' && targets.length > 0 && !targets.some((target) => this.find(target, { Id: cell })))
        refuse(`${field} holds "${cell}", which is no Id of ${targets.join(' or ')}`);
      row[column] = cell === '#N/A' ? '' : cell;
    }
    if (cells.LastName) row.Name = `${row.FirstName ?? ''} ${row.LastName}`.trim();
    const levels = Object.keys(this.defaults).filter((object) => row[`${object}AccessLevel`] in RANK);
    if (table.endsWith('Share') && levels.every((it) => RANK[row[`${it}AccessLevel`]] <= RANK[this.defaults[it]]))
      refuse('the share is trivial');
    for (const column of ['ParentRoleId', 'ParentTerritory2Id'])
      for (let id = row[column]; id; id = this.find(table, { Id: id })[column]) if (id === row.Id) refuse('a cycle');
  }

  private insert(table, cells) {
    const row: Record<string, string> = {};
    if ('Id' in cells) refuse('an insert has an Id');
    this.set(table, row, cells);
    if (row.PermissionSetGroupId)
      row.PermissionSetId = this.find('PermissionSet', { PermissionSetGroupId: row.PermissionSetGroupId }).Id;
    const ends = Object.fromEntries(
      Object.entries(row).filter(([column]) => /Id$/.test(column) && column !== 'TeamRoleId'),
    );
    const twin = ON_INSERT_ONLY.test(`${table}.RowCause`) && this.find(table, ends);
    if (twin && !/^(Account|Opportunity)TeamMember$/.test(table)) refuse(`${table} has that row already`);
    if (twin) return Object.assign(twin, row).Id;
    row.Id = sfId(PREFIXES[table] ?? (table === 'Territory2' ? '0MI' : 'a0z'), `00made${++this.count}`);
    this.tables[table].push(row);
    if (HIDDEN[table]) this.addHiddenGroups(table, row);
    return row.Id;
  }

  private addHiddenGroups(table, { Id: RelatedId, DeveloperName }) {
    for (const Type of HIDDEN[table].filter((Type) => !this.find('Group', { RelatedId, Type }))) {
      const Id = sfId('00G', `${RelatedId.includes('made') ? 'made' : 'old'}${++this.count}`);
      this.tables.Group.push({ Id, DeveloperName, Type, RelatedId });
    }
  }

  /** A transfer drops a record's manual shares, and here the team of an account but not of an opportunity. */
  private update(table, cells) {
    const row = this.find(table, { Id: cells.Id }) ?? refuse(`there is no ${table} "${cells.Id}"`);
    const isTransfer = cells.OwnerId && cells.OwnerId !== row.OwnerId;
    if (isTransfer && this.find('User', { Id: cells.OwnerId, IsActive: 'false' })) refuse('the owner is inactive');
    for (const links of isTransfer ? [`${table}Share`, 'AccountTeamMember'] : [])
      if (this.tables[links]) this.tables[links] = this.tables[links].filter((link) => link[`${table}Id`] !== row.Id);
    this.set(table, row, cells);
  }

  private delete(table, { Id, ...others }) {
    if (Object.keys(others).length > 0) refuse('a deletion has more columns than Id');
    const row = (Id && this.find(table, { Id })) || refuse(`there is no ${table} "${Id}" to delete`);
    this.tables[table] = this.tables[table].filter((other) => other !== row);
    for (const [name, rows] of Object.entries(this.tables)) {
      for (const other of rows.filter((it) => Object.values(it).includes(Id))) {
        if (!ON_INSERT_ONLY.test(`${name}.RowCause`) && other.RelatedId !== Id) refuse(`a ${name} needs the ${table}`);
        if (this.tables[name].includes(other)) this.delete(name, { Id: other.Id });
      }
    }
  }

  private saveRules(object, xml) {
    for (const [rule, , kind] of xml.matchAll(RULE)) {
      const key = `Sharing${kind}Rule ${object}.${tag(rule, 'fullName')}`;
      const parties = (it) => `${tag(it, 'sharedTo')}${tag(it, 'sharedFrom')}`.replace(/\s/g, '');
      if (this.rules.has(key) && parties(this.rules.get(key)) !== parties(rule))
        refuse(`${key} cannot change its parties`);
      if (!tag(rule, 'label')) refuse(`${key} has no label`);
      this.rules.set(key, rule);
    }
  }

  private deploy(folder) {
    const listed = (name) =>
      Array.from(text(folder, name).matchAll(/<types>.*?<\/types>/gs)).flatMap(([types]) =>
        Array.from(types.matchAll(/<members>(.*?)</g), ([, member]) => [tag(types, 'name'), member]),
      );
    const roles = listed('package.xml').flatMap(([type, name]) => (type === 'Role' ? name : []));
    const role = (DeveloperName) => this.find('UserRole', { DeveloperName });
    for (const DeveloperName of roles.filter((name) => !role(name))) this.insert('UserRole', { DeveloperName });
    for (const name of roles.reverse()) {
      const xml = text(folder, `roles/${name}.role`);
      const levels = CHILDREN.map((it) => [`${it}AccessForAccountOwner`, tag(xml, `${it.toLowerCase()}AccessLevel`)]);
      const ParentRoleId = tag(xml, 'parentRole') ? role(tag(xml, 'parentRole')).Id : '#N/A';
      this.set('UserRole', role(name), {
        Name: tag(xml, 'name'),
        ParentRoleId,
        ...Object.fromEntries(levels.filter(([, it]) => it)),
      });
    }
    for (const [type, name] of listed('package.xml').filter(([type]) => type !== 'Role')) {
      const [object] = name.split('.');
      this.saveRules(object, text(folder, `sharingRules/${object}.sharingRules`));
      if (!this.rules.has(`${type} ${name}`)) refuse(`${name} is listed, and in no file`);
    }
    for (const [type, name] of existsSync(join(folder, 'destructiveChanges.xml'))
      ? listed('destructiveChanges.xml').reverse()
      : []) {
      if (type === 'Role') this.delete('UserRole', { Id: role(name)?.Id });
      else if (!this.rules.delete(`${type} ${name}`)) refuse(`there is no ${type} ${name}`);
    }
  }
}
