import type { VNode } from 'preact';
import { goAfresh, useParameters } from '../shell/address';

interface ChoiceProps {
  readonly label: string;
  /** The URL parameter that it sets. */
  readonly name: string;
  /** What choosing none of them is called. */
  readonly none: string;
  readonly options: readonly string[];
}

export const Choice = ({ label, name, none, options }: ChoiceProps): VNode => (
  <label class="field choice">
    <span>{label}</span>
    <select
      value={useParameters()(name) ?? ''}
      onChange={(event) => goAfresh({ [name]: event.currentTarget.value || null })}
    >
      <option value="">{none}</option>
      {options.map((option) => (
        <option key={option}>{option}</option>
      ))}
    </select>
  </label>
);
