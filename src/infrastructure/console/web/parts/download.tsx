import * as t from 'io-ts';
import type { VNode } from 'preact';
import { useAction } from '../service/answer';
import { ask, type Request, save } from '../service/requests';
import { FailureNote } from './states';

interface DownloadProps {
  readonly label: string;
  readonly name: string;
  readonly request: Request;
}

/** An answer is JSON, so a workbook comes in base64. */
const contentOf = (name: string, text: string): BlobPart =>
  name.endsWith('.xlsx') ? Uint8Array.from(atob(text), (char) => char.charCodeAt(0)) : text;

/** A button, as a plain link would not carry the token. */
export const Download = ({ label, name, request }: DownloadProps): VNode => {
  const { busy, failure, run } = useAction();
  return (
    <>
      <button
        aria-busy={busy}
        onClick={() => run(async () => save(name, contentOf(name, await ask(t.string, request))))}
      >
        {busy ? 'Preparing…' : label}
      </button>
      <FailureNote failure={failure} />
    </>
  );
};
