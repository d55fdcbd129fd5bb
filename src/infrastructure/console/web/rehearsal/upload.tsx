import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Upload } from '../../../../application/exploring/answers';
import { Cell } from '../parts/cell';
import { FailureNote } from '../parts/states';
import { useAction } from '../service/answer';
import { ask } from '../service/requests';
import { credential } from '../service/token';

/** A file does not fit in the URL. It is kept while the user visits other pages, until they reload or sign out. */
export const uploaded = new Cell<(Upload & { readonly name: string }) | undefined>(undefined);
credential.follow(() => uploaded.set(undefined));

export const UploadButton = ({ at }: { readonly at: string | null }): VNode => {
  const input = useRef<HTMLInputElement>(null);
  const { busy, failure, run } = useAction();
  const read = (file: File): void =>
    run(async () => {
      const { name } = file;
      uploaded.set(undefined);
      uploaded.set({ ...(await ask(Upload, { path: '/console/api/upload', query: { name, at }, body: file })), name });
    });
  return (
    <>
      <button aria-busy={busy} onClick={() => input.current?.click()}>
        {busy ? 'Reading…' : 'Upload a realignment file'}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        accept=".csv,.tsv,.txt,.json,.jsonl,.ndjson"
        onChange={({ currentTarget }) => {
          const file = currentTarget.files?.[0];
          if (file) read(file);
          // So that the same file can be chosen again, once it is corrected.
          currentTarget.value = '';
        }}
      />
      <FailureNote failure={failure} />
    </>
  );
};
