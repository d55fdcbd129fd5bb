import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { parseTime } from '../../../../application/time';
import { goAfresh, hereWith, useParameters } from '../shell/address';
import { Empty } from './states';

interface DateFieldProps {
  readonly label: string;
  /** The URL parameter that it sets. That may also hold a position, which is shown but cannot be typed. */
  readonly name: string;
  readonly placeholder?: string;
}

/**
 * A date, typed in ISO form or chosen from a calendar. The browser's own date field is only the calendar here, since
 * it reports each half-typed date as if it were meant.
 */
export const DateField = ({ label, name, placeholder = 'YYYY-MM-DD' }: DateFieldProps): VNode => {
  const id = useId();
  const value = useParameters()(name) ?? '';
  const [typed, setTyped] = useState<{ text: string; over: string; isWrong?: boolean }>();
  const current = typed?.over === value ? typed : undefined;
  const take = (text: string): void => {
    if (text !== '' && parseTime(text, 'start') === undefined) return setTyped({ text, over: value, isWrong: true });
    setTyped(undefined);
    if (text !== value) goAfresh({ [name]: text || null });
  };
  const finish = (): void => current && take(current.text.trim());
  return (
    <div class="field date">
      <label for={id}>{label}</label>
      <input
        id={id}
        type="text"
        autocomplete="off"
        placeholder={placeholder}
        aria-invalid={current?.isWrong}
        value={current?.text ?? (/^\d+$/.test(value) ? `Position ${value}` : value)}
        onFocus={(event) => event.currentTarget.select()}
        onInput={({ currentTarget: { value: text } }) =>
          /^\d{4}-\d\d-\d\d$/.test(text) ? take(text) : setTyped({ text, over: value })
        }
        onKeyDown={({ key }) => (key === 'Enter' ? finish() : key === 'Escape' && setTyped(undefined))}
        onBlur={finish}
      />
      <span class="calendar" aria-hidden>
        <input
          type="date"
          tabIndex={-1}
          max="9999-12-31"
          value={parseTime(value, 'start')?.slice(0, 10) ?? ''}
          onClick={(event) => event.currentTarget.showPicker()}
          onKeyDown={(event) => event.key !== 'Tab' && event.preventDefault()}
          onChange={(event) => take(event.currentTarget.value)}
        />
      </span>
      {current?.isWrong && <small role="alert">That is no date. Type one as 2025-03-31.</small>}
    </div>
  );
};

export const PeriodFields = (): VNode => (
  <>
    <DateField label="From" name="from" />
    <DateField label="To" name="to" />
  </>
);

/** What to show in place of an answer if the period between two of the page's parameters ends before it starts; else null. */
export const useReversal = (first = 'from', last = 'to'): VNode | null => {
  const parameter = useParameters();
  const [from, to] = [parameter(first) ?? '', parameter(last) ?? ''];
  const [start, end] = [parseTime(from, 'start'), parseTime(to, 'end')];
  const isReversed = start && end ? start > end : to !== '' && Number(from) > Number(to);
  return isReversed ? (
    <Empty title="The dates are reversed">
      The period starts on {from}, after its end on {to}.{' '}
      <a href={hereWith({ [first]: to, [last]: from })}>Swap them</a>
    </Empty>
  ) : null;
};
