import type { VNode } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { Upload } from '../../../../application/console-views/draft-answers';
import { FailureNote } from '../parts/states';
import { type Answer, useAction, useAnswer } from '../service/answer';
import { Failure, type Request } from '../service/requests';
import { addSteps, commandsOf, type Draft, type FileStep, isUnread, keepReading, replaceStep } from './draft';

/** The body is the commands that come before the file, and then the file. */
const requestFor = ({ id, position, steps }: Draft, { name, bytes }: FileStep, index: number): Request => {
  const earlier = new Blob([JSON.stringify({ commands: commandsOf(steps.slice(0, index)) })]);
  return {
    path: '/console/api/upload',
    query: { name, at: position, after: earlier.size },
    body: new Blob([earlier, bytes]),
    dependsOn: [id, index],
  };
};

/** The first file that is not read yet, by its index among the steps, and how reading it goes. */
export interface Reading extends Pick<Answer<Upload>, 'failure' | 'retry'> {
  readonly index: number;
}

/** Reads a draft's files in turn, up to one that has a fault. */
export const useReading = (draft: Draft): Reading | undefined => {
  const file = draft.steps.find(isUnread);
  const index = file ? draft.steps.indexOf(file) : -1;
  const request = useMemo(() => (file ? requestFor(draft, file, index) : null), [draft.id, index]);
  const { value, loading, failure, retry } = useAnswer(Upload, request);
  useEffect(() => {
    if (value && !loading) keepReading(draft.id, index, value);
  }, [value, loading]);
  return file && { index, failure, retry };
};

const stepOf = async (file: File): Promise<FileStep> => {
  // A copy, as the file on disk may change.
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Failure(`The browser cannot read ${file.name}.`, 'invalid');
  });
  return { kind: 'file', name: file.name, bytes, reading: null };
};

interface UploadProps {
  readonly draft: Draft;
  readonly at: number;
  readonly reading: Reading | undefined;
}

export const UploadButton = ({ draft, at, reading }: UploadProps): VNode => {
  const input = useRef<HTMLInputElement>(null);
  const { busy, failure, run } = useAction();
  const add = async (files: readonly File[]): Promise<void> => {
    const steps = await Promise.all(files.map(stepOf));
    // A file that had a fault gives way to its correction. No other is ever replaced.
    const faulty = reading?.failure && draft.steps[reading.index];
    const correction = steps.find(({ name }) => faulty?.kind === 'file' && name === faulty.name);
    if (reading && correction) replaceStep(reading.index, correction);
    await addSteps(
      steps.filter((step) => step !== correction),
      at,
    );
  };
  return (
    <>
      <button aria-busy={busy} disabled={draft.sent} onClick={() => input.current?.click()}>
        Add files
      </button>
      <input
        ref={input}
        type="file"
        hidden
        multiple
        accept=".xlsx,.csv,.tsv,.txt,.json,.jsonl,.ndjson"
        onChange={({ currentTarget }) => {
          const files = [...(currentTarget.files ?? [])];
          if (files.length > 0) run(() => add(files));
          // So that the same file can be chosen again, once it is corrected.
          currentTarget.value = '';
        }}
      />
      <FailureNote failure={failure} />
    </>
  );
};
