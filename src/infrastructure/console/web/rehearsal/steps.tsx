import type { VNode } from 'preact';
import { NOWHERE, type SheetRead, type Upload } from '../../../../application/console-views/draft-answers';
import { Working } from '../parts/progress';
import { FailureNote, isFinal } from '../parts/states';
import { counted } from '../parts/wording';
import { commandsOf, type Draft, type FileStep, type Move, replaceStep, type Step } from './draft';
import type { Reading } from './upload';

const InWords = ({ move: { tree, user, node, to } }: { readonly move: Move }): VNode => {
  const [from, place] = [<strong key="from">{node.name}</strong>, <strong key="to">{to.name}</strong>];
  if (!user)
    return (
      <span>
        Move the {tree} {from} {to.id === NOWHERE ? 'to the top' : <>under {place}</>}
      </span>
    );
  const who = <strong>{user.name}</strong>;
  // A user leaves whichever role they have by then, which need not be the one that they were dragged from.
  const left = tree === 'territory' && from;
  if (to.id === NOWHERE)
    return (
      <span>
        Take {who} out of {left ? <>the territory {left}</> : 'their role'}
      </span>
    );
  return (
    <span>
      Move {who} {left && <>from {left}</>} to the {tree} {place}
    </span>
  );
};

const contentsOf = ({ commands, commits, written }: Upload): string =>
  counted(commands.length, 'command') +
  (commits > 1 ? `, from ${counted(commits, 'commit')} that become one here` : '') +
  (written > 0 ? `, leaving out ${counted(written, 'commit')} that the log or the file has already` : '');

const AboutSheet = ({
  read: { sheet, layouts, used, ignored, rows, commands },
}: {
  readonly read: SheetRead;
}): VNode => (
  <li>
    {sheet !== null && <strong>{sheet}: </strong>}
    {layouts.length === 0
      ? 'not read'
      : `${counted(rows, 'row')} read as ${layouts.join(' and ')}, giving ${counted(commands, 'command')}`}
    {/* Where a column was ignored, a warning lists them all. */}
    {ignored.length === 0 && used.length > 0 && <small>Columns: {used.join(', ')}</small>}
  </li>
);

/** `current` is given if it is this file's turn to be read. */
const AboutFile = ({ file: { name, reading }, current }: { file: FileStep; current: Reading | undefined }): VNode => (
  <>
    <span>
      <strong>{name}</strong>: {reading ? contentsOf(reading) : 'not read'}
    </span>
    {reading && reading.sheets.length > 0 && (
      <ul class="sheets" aria-label={`How ${name} was read`}>
        {reading.sheets.map((read) => (
          <AboutSheet key={read.sheet} read={read} />
        ))}
      </ul>
    )}
    {current && !current.failure && <Working at="Reading it" />}
    <FailureNote failure={current?.failure} />
    {current?.failure && !isFinal(current.failure) && <button onClick={current.retry}>Try again</button>}
    {reading?.warnings.map((warning) => (
      <p key={warning} class="note">
        {warning}
      </p>
    ))}
  </>
);

const nameOf = (step: Step, index: number): string => (step.kind === 'file' ? step.name : `${step.kind} ${index + 1}`);

/** The index of the step that holds a command. */
const stepWith = (steps: readonly Step[], command: number): number => {
  let passed = 0;
  return steps.findIndex((step) => (passed += commandsOf([step]).length) > command);
};

interface StepsProps {
  readonly draft: Draft;
  readonly reading: Reading | undefined;
  /** The index of a command that is refused. */
  readonly refused: number | undefined;
}

/** What is being rehearsed, in the order in which it is done. */
export const Steps = ({ draft: { steps, sent }, reading, refused = Infinity }: StepsProps): VNode => {
  const stopped = stepWith(steps, refused);
  return (
    <ol class="steps" aria-label="Steps">
      {steps.map((step, index) => (
        <li key={index}>
          <div>
            {step.kind === 'move' && <InWords move={step} />}
            {step.kind === 'file' && <AboutFile file={step} current={reading?.index === index ? reading : undefined} />}
            {step.kind === 'fix' && (
              <span>
                {step.title} <small>{counted(step.commands.length, 'command')}</small>
              </span>
            )}
          </div>
          {index === stopped && <span class="tag bad">refused</span>}
          <button
            class="clear"
            aria-label={`Remove ${nameOf(step, index)}`}
            disabled={sent}
            onClick={() => replaceStep(index)}
          >
            ×
          </button>
        </li>
      ))}
    </ol>
  );
};
