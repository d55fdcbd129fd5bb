import * as t from 'io-ts';
import { quote } from '../../../domain/codecs/shape';
import { LIMITS } from '../../../domain/limits';
import { memo } from '../../../domain/memo';
import type { Org } from '../../../domain/org';
import type { Fields, Scalar } from '../../../domain/records/fields';
import type { IdRow, IdTable } from '../../../domain/salesforce-ids';
import type { Header } from '../../log/header';
import { Mentions } from './mentions';
import { detailsIn, type Line, standIn, type Subject, type Survey } from './survey';

/** A field of an erased record or user that stays, with each value that it has had. */
export interface KeptField {
  readonly subject: string;
  readonly field: string;
  readonly values: Scalar[];
  readonly readBy: readonly string[];
}

export interface NotErased {
  readonly what: string;
  readonly why: string;
}

/** The ids by which imports and replays find their commits again. They hold no text of anyone's. */
const OWN_ID = /^(?:sharelog:export:[\d:]+|replay:\d+-\d+:[\da-f]{64})$/;

/** The values that criteria and restrictions test for, at any depth. */
const testedValues = (part: unknown): unknown[] => {
  if (Array.isArray(part)) return part.flatMap(testedValues);
  if (!t.UnknownRecord.is(part)) return [];
  return Object.entries(part).flatMap(([key, value]) =>
    key === 'value' || key === 'in' ? value : testedValues(value),
  );
};

/** Writes a log's lines and headers again without the names and fields of some subjects, and notes what it must leave. */
export class Eraser {
  readonly kept = new Map<string, KeptField>();
  readonly left = new Map<string, NotErased>();
  /** The different texts, besides the subjects' own, from which a mention was taken. */
  readonly rewritten = new Set<string>();
  private readonly names = new Mentions(this.survey.names);
  private readonly texts = new Mentions([...this.survey.names, ...this.survey.values]);
  private lastStandIn = 0;

  /** A share's reason or a commit's id is a key, so two that differed must still differ. */
  private readonly standInFor = memo((key: string): string => {
    this.rewritten.add(key);
    while (this.survey.standIns.has(standIn(++this.lastStandIn)));
    return standIn(this.lastStandIn);
  });

  constructor(
    private readonly org: Org,
    private readonly subjects: ReadonlySet<Subject>,
    private readonly survey: Survey,
  ) {}

  header(header: Header): Header {
    const { actor, onBehalfOf, reason, id } = header;
    return {
      ...header,
      ...{ actor: actor && this.person(actor), onBehalfOf: onBehalfOf && this.person(onBehalfOf) },
      ...{ reason: reason && this.prose(reason), id: id === null || OWN_ID.test(id) ? id : this.key(id) },
    };
  }

  /** It goes by the names of a line's members, so that an event and its command are treated alike. */
  line(line: Line): object {
    const id = 'id' in line ? line.id : '';
    if (this.names.areIn(id)) this.leave(`the id ${quote(id)}`, 'it holds an erased name, and access is told by ids');
    const details = detailsIn(line);
    if (details && this.subjects.has(details.subject)) {
      return {
        ...line,
        // A rename needs a text, and an empty one is no name.
        ...(details.name !== null && { name: 'of' in line ? '' : null }),
        ...('fields' in line && line.fields && { fields: this.fieldsRead(details.subject, line.fields) }),
      };
    }
    if (details) {
      const { subject, name, fields } = details;
      const why = "it holds an erased text, which may be a namesake's; if not, erase that too";
      if (this.texts.areIn(name)) this.leave(`the name of ${subject}`, why);
      for (const [field, value] of Object.entries(fields))
        if (this.texts.areIn(value)) this.leave(`the field ${field} of ${subject}`, why);
      return line;
    }
    if (testedValues(line).some((value) => this.texts.areIn(value))) {
      const owner = 'keep' in line ? 'the restriction' : 'rules' in line ? 'a rule of the territory' : 'the rule';
      this.leave(`a value that ${owner} ${id} tests for`, 'it holds an erased text, and access depends on it');
    }
    return {
      ...line,
      // A role or a group is often called after a title or a place that a user has too, so only names go from its own.
      ...('name' in line && line.name && { name: this.prose(line.name, this.names) }),
      ...('reason' in line && line.reason && { reason: this.key(line.reason) }),
      ...('why' in line && { why: this.prose(line.why) }),
      ...('rows' in line && { rows: line.rows.map((row) => this.idRow(line.table, row)) }),
      ...('files' in line &&
        line.files && { files: line.files.map((file) => ({ ...file, path: this.prose(file.path) })) }),
    };
  }

  /** A share's Id must follow its reason. A record type goes by its label. */
  private idRow(table: IdTable, row: IdRow): IdRow {
    if (row.reason) return { ...row, reason: this.key(row.reason) };
    return table === 'RecordType' ? { ...row, of: this.prose(row.of, this.names) } : row;
  }

  private fieldsRead(subject: Subject, fields: Fields): Fields {
    const read = Object.entries(fields).filter(([field, value]) => {
      const readBy = this.survey.readersOf(subject, field);
      if (readBy.length > 0 && value !== null) {
        const key = JSON.stringify([subject, field]);
        const kept = this.kept.get(key) ?? { subject, field, values: [], readBy };
        if (!kept.values.includes(value)) kept.values.push(value);
        this.kept.set(key, kept);
      }
      return readBy.length > 0;
    });
    return Object.fromEntries(read);
  }

  /** An audit still says who acted, where the user's id can stand for them beyond doubt. */
  private person(text: string): string {
    if (this.org.user(text)) return text;
    const user = this.survey.usernames.get(text.toLowerCase());
    if (user !== undefined) this.rewritten.add(text);
    return user ?? this.prose(text);
  }

  private prose(text: string, mentions = this.texts): string {
    const clean = mentions.removeFrom(text);
    if (clean === text) return text;
    this.rewritten.add(text);
    return clean.slice(0, LIMITS.labelLength).toWellFormed();
  }

  private key(key: string): string {
    return this.texts.areIn(key) ? this.standInFor(key) : key;
  }

  private leave(what: string, why: string): void {
    this.left.set(what, { what, why });
  }
}
