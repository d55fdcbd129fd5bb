import * as t from 'io-ts';
import { StoreError } from '../../../application/errors';
import { noStore, notAStore, refuseNewer } from '../refusals';
import { logCreated } from './encoding';
import { LOG_CREATED, LogCreated } from './layout';
import { NO_REVISION, type Stream } from './stream';

const ERASING = ['$maxAge', '$maxCount', '$tb'];

/** Refuses a stream whose metadata lets the server erase events. Deleting a stream sets `$tb`. */
export const refuseErasing = async (stream: Stream): Promise<void> => {
  const settings = (await stream.last(`$$${stream.id}`))?.data;
  const key = t.UnknownRecord.is(settings)
    ? ERASING.find((each) => settings[each] != null && settings[each] !== 0)
    : undefined;
  if (key) throw stream.url.refusal(`the stream's metadata has ${key}, which erases history; remove it`);
};

/** Finds a log in the stream, or starts one. */
export const openLog = async (stream: Stream, create: boolean): Promise<void> => {
  const { name } = stream.url;
  await refuseErasing(stream);
  let [first] = await stream.read(0, 1);
  // Where revision 0 is erased, a server answers with a later event or with none.
  if (!first && !(await stream.last())) {
    if (!create) throw noStore(name);
    await stream.append(NO_REVISION, [logCreated(stream.id)]);
  }
  first ??= (await stream.read(0, 1))[0];
  if (first?.revision !== 0)
    throw new StoreError(
      'damaged',
      `${name}: the stream does not start at revision 0, so its first events were erased`,
    );
  if (first.type !== LOG_CREATED || !LogCreated.is(first.data)) throw notAStore(name);
  refuseNewer(name, first.data.format);
};
