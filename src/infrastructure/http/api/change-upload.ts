import { Readable } from 'node:stream';
import * as t from 'io-ts';
import type { Changes } from '../../../application/writing/apply';
import { CommitEnvelope } from '../../../application/writing/commit';
import { shape } from '../../../domain/codecs/shape';
import { Command } from '../../../domain/commands';
import { changesIn } from '../../files/change-file';
import { THE_BODY, type Upload, uploadBody } from '../routing/bodies';

/** A commit as documented. It is decoded in two steps, so that a refusal can say which command it was. */
export const Commit = shape({ commands: t.readonlyArray(Command) }, CommitEnvelope.optional);

export const changeFileBody = uploadBody({
  'application/json': t.union([Commit, Command, t.readonlyArray(t.union([Commit, Command]))]),
  'application/jsonl': t.string,
});

export const changesOf = ({ bytes }: Upload): Changes =>
  changesIn({ path: THE_BODY, size: bytes.length, bytes: () => Readable.from([Buffer.from(bytes)]) });
