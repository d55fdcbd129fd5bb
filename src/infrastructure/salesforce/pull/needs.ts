import type { ExportedObject } from '../../../application/import/exported-org';
import { Findings } from '../../../application/import/findings';
import { type FieldUse, hasRecords, type Known } from '../../../application/import/known';
import type { Default } from '../../../domain/model';
import { fieldsInUse } from '../data/columns';
import { parentOf } from '../metadata/objects';
import { targetOf } from '../metadata/paths';
import { readExport } from '../read-export';
import { type Reading, type ReadOptions, startReading } from '../reading';
import { ExportFiles } from '../sources/export-files';
import { type FoundFile, withPaths } from '../sources/paths';
import { rowsOf } from '../sources/sheet';
import type { PullFolder } from './pull-folder';

/** What access depends on, going by the store and by the metadata and setup tables that a pull has so far. */
export class Needs {
  private constructor(
    private readonly reading: Reading,
    private readonly objects: ReadonlyMap<string, ExportedObject>,
    private readonly uses: readonly FieldUse[],
    /** The objects that a rule, a restriction or a sharing set is about, or that the store has records of. */
    readonly governed: readonly string[],
    /** The time of the last change to a record type. */
    readonly recordTypesChanged: string,
  ) {}

  /** A dry run has no folder to go by. */
  static async of(folder: PullFolder | undefined, known: Known, options: ReadOptions): Promise<Needs> {
    const findings = new Findings();
    const stored = [...known.objects.keys()].filter((object) => hasRecords(known.org, object));
    if (folder === undefined) {
      const files = new ExportFiles([], findings);
      const reading = await startReading(files, { known, findings, options });
      return new Needs(reading, new Map(), known.uses, stored, '');
    }
    return withPaths([folder.path], async (open) => {
      const soFar = (found: readonly FoundFile[]): FoundFile[] => found.filter(({ file }) => folder.has(file.path));
      const paths = open.map((path) => ({ ...path, metadata: soFar(path.metadata), tables: soFar(path.tables) }));
      const exported = await readExport(paths, options, folder.at, known, findings);
      const { reading, objects, rules, restrictions, sharingSets } = exported;
      const limits = [...restrictions.things.values()];
      const governed = [
        ...stored,
        ...[...rules].flatMap(([object, { things, skipped }]) =>
          things.size + (skipped?.size ?? 0) > 0 ? [object] : [],
        ),
        ...[...limits, ...[...sharingSets.things.values()].flatMap(({ mappings }) => mappings)].map((it) => it.object),
      ];
      let changed = '';
      for await (const row of rowsOf(reading.files.sheets('RecordType'))) {
        const stamp = row.text('SystemModstamp') ?? '';
        if (stamp > changed) changed = stamp;
      }
      return new Needs(reading, objects, fieldsInUse(exported, known), governed, changed);
    });
  }

  /** The objects whose records the access to this one's is read from: its masters, and the ends of its paths. */
  behind(object: string): string[] {
    const masters = [parentOf(this.reading, this.objects, object), this.objects.get(object)?.secondParent];
    const ends = this.uses.filter(({ on }) => on === object).map((use) => this.holderOf(use));
    return [...masters.map((master) => master?.object), ...ends].filter((other) => other !== undefined);
  }

  parentField(object: string): string[] {
    return [parentOf(this.reading, this.objects, object)?.field ?? []].flat();
  }

  /** The fields that rules, restrictions and sharing sets name. One at the end of an unknown lookup may be any object's. */
  fields(object: string, uses = this.uses): string[] {
    return uses.filter((use) => (this.holderOf(use) ?? object) === object).map(({ field }) => field);
  }

  hasShares(object: string): boolean {
    return this.defaultsOf(object)[0] !== 'ControlledByParent';
  }

  /** Whether everybody may edit the records. Only then can an object be without its share table. */
  isPublic(object: string): boolean {
    return this.defaultsOf(object).every((model) => model !== undefined && model !== 'Private' && model !== 'Read');
  }

  private defaultsOf(object: string): (Default | undefined)[] {
    const it = this.objects.get(object) ?? this.reading.known.org.object(object);
    return [it?.default, it?.externalDefault];
  }

  private holderOf({ object, via }: FieldUse): string | undefined {
    return object ?? (via && targetOf(this.reading, this.objects, via.object, via.field));
  }
}
