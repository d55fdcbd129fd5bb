import type { Known } from '../../../application/import/known';
import type { XmlElement } from '../../files/xml';
import { entry, glossary, Spellings } from '../names';
import type { ExportFiles, MetadataFile } from '../sources/export-files';
import { STANDARD_FIELDS } from './standard-fields';

/** A field that leads to the record's parent. */
export interface ParentField {
  readonly field: string;
  readonly object: string;
}

const ACCOUNT = { field: 'AccountId', object: 'Account' };
const standardParent = glossary<ParentField>({
  Contact: ACCOUNT,
  Opportunity: ACCOUNT,
  Case: ACCOUNT,
  Asset: ACCOUNT,
  Order: ACCOUNT,
  CampaignMember: { field: 'CampaignId', object: 'Campaign' },
});
const STANDARD_SPELLINGS = new Spellings(STANDARD_FIELDS.keys());

/** Objects and fields, each in one spelling: the store's, or else the metadata's. */
export class Schema {
  /** The last file of each object that has a sharing model. */
  readonly models = new Map<string, MetadataFile>();
  private readonly objects: Spellings;
  private readonly spellings = new Map<string, Spellings>();
  private readonly definitions = new Map<string, Map<string, XmlElement>>();

  private constructor(private readonly known: Known) {
    this.objects = new Spellings(known.objects.keys());
  }

  static async read(files: ExportFiles, known: Known): Promise<Schema> {
    const schema = new Schema(known);
    const fields: { object: string; name: string; root: XmlElement; rank: number }[] = [];
    for await (const file of files.metadata('object')) {
      const { name: object, root, rank } = file;
      if (root.text('sharingModel') !== undefined) schema.models.set(schema.object(object), file);
      for (const field of root.all('fields'))
        fields.push({ object, name: field.text('fullName') ?? '', root: field, rank });
    }
    for await (const { name, place, root, rank } of files.metadata('field')) {
      const object = /([^/]+)\/fields\/[^/]+$/i.exec(place)?.[1];
      if (object !== undefined) fields.push({ object, name, root, rank });
    }
    for (const { object, name, root } of fields.sort((a, b) => a.rank - b.rank)) {
      entry(schema.definitions, object.toLowerCase(), () => new Map()).set(schema.field(object, name), root);
    }
    return schema;
  }

  /** The spelling of an object, which from now on counts as one that the export has. */
  object(name: string): string {
    return this.objects.learn(name);
  }

  findObject(name: string): string | undefined {
    return this.objects.find(name);
  }

  field(object: string, name: string): string {
    const spellings = entry(this.spellings, object.toLowerCase(), () => {
      const id = this.findObject(object) ?? object;
      const used = this.known.uses.filter((use) => use.object === id).map(({ field }) => field);
      return new Spellings(['OwnerId', ...this.known.fields(id), ...used]);
    });
    return spellings.learn(STANDARD_SPELLINGS.find(name) ?? name.replace(/__C$/, '__c'));
  }

  /** The `type` in a field's metadata. */
  typeOf(object: string, field: string): string | undefined {
    return this.definitions.get(object.toLowerCase())?.get(field)?.text('type');
  }

  /** The fields that could lead to the object's parent, the one that counts first. */
  parentFields(object: string): ParentField[] {
    const masters = [...(this.definitions.get(object.toLowerCase()) ?? [])]
      .filter(([, definition]) => definition.text('type') === 'MasterDetail')
      .sort(([, a], [, b]) => Number(a.text('relationshipOrder') ?? 0) - Number(b.text('relationshipOrder') ?? 0))
      .flatMap(([field, definition]) => {
        const master = definition.text('referenceTo');
        return master === undefined ? [] : [{ field, object: this.findObject(master) ?? master }];
      });
    const standard = standardParent(object);
    return standard === undefined ? masters : [standard];
  }
}
