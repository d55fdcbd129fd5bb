import * as E from 'fp-ts/Either';
import type { ExportedObject, ExportedSharingSet, Kind } from '../../../application/import/exported-org';
import type { Mapping } from '../../../domain/model';
import type { XmlElement } from '../../files/xml';
import { glossary, oneOf } from '../names';
import type { Reading } from '../reading';
import { parentOf } from './objects';

const userSide = glossary({ Account: 'account', 'Contact.Account': 'account', Contact: 'contact' } as const);

export interface SharingSets extends Kind<ExportedSharingSet> {
  /** The set of each profile, by its name in small letters. */
  readonly byProfile: ReadonlyMap<string, string>;
}

export async function readSharingSets(
  reading: Reading,
  objects: ReadonlyMap<string, ExportedObject>,
): Promise<SharingSets> {
  const things = new Map<string, ExportedSharingSet>();
  const byProfile = new Map<string, string>();
  for (const [id, { file, root }] of await reading.files.latest('sharingSet')) {
    const mappings = root.all('accessMappings').flatMap((element) => {
      const mapping = readMapping(reading, objects, element);
      if (E.isRight(mapping)) return [mapping.right];
      reading.findings.skip(file, `${id}.${element.text('object') ?? ''}`, mapping.left);
      return [];
    });
    things.set(id, { id, file, mappings });
    for (const { content: profile } of root.all('profiles')) {
      const earlier = byProfile.get(profile.toLowerCase());
      if (earlier !== undefined && earlier !== id) {
        reading.findings.warn(
          file,
          id,
          `the profile "${profile}" is also in "${earlier}": its users get only this set`,
        );
      }
      byProfile.set(profile.toLowerCase(), id);
    }
  }
  return { file: [...things.values()].at(-1)?.file, things, byProfile };
}

function readMapping(
  reading: Reading,
  objects: ReadonlyMap<string, ExportedObject>,
  element: XmlElement,
): E.Either<string, Mapping> {
  const [name, field] = [element.text('object'), element.text('objectField')];
  const user = userSide(element.text('userField'));
  const level = oneOf(['Read', 'Edit'], element.text('accessLevel'));
  if (name === undefined || field === undefined) return E.left('the mapping lacks its object or its objectField');
  if (user === undefined) {
    return E.left(
      `a mapping can start from a user's account or contact, but not from "${element.text('userField') ?? ''}"`,
    );
  }
  if (field.includes('.')) return E.left(`a mapping can't follow the path "${field}" through another record`);
  if (level === undefined) return E.left(`a mapping can't give the level "${element.text('accessLevel') ?? ''}"`);

  const object = reading.schema.object(name);
  if (field.toLowerCase() === 'id') return E.right({ object, user, record: 'id', level });
  const column = reading.schema.field(object, /(__c|Id)$/i.test(field) ? field : `${field}Id`);
  const isParent = column.toLowerCase() === parentOf(reading, objects, object)?.field?.toLowerCase();
  return E.right({ object, user, record: isParent ? 'parent' : column, level });
}
