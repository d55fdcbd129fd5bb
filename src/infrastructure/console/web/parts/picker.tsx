import type { VNode } from 'preact';
import { useEffect, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Described, Matches, type Searchable } from '../../../../application/answers';
import { fitOf } from '../../../../application/queries/words';
import { useAnswer } from '../service/answer';

interface PickerProps {
  readonly label: string;
  readonly kind: Searchable;
  readonly at: number;
  /** The id of what is chosen. */
  readonly value: string | null;
  readonly onPick: (id: string | null) => void;
  readonly placeholder?: string;
  /** For pages about the past: it also finds records that have been deleted. */
  readonly deleted?: boolean;
  /** Offers these matches, in place of the service's. */
  readonly among?: (text: string) => Matches;
}

const SEARCH = '/v1/search';
const TYPING_PAUSE = 120;

/** The one match whose whole name or id was typed. Of namesakes, none is guessed. */
const fullMatch = (matches: readonly Described[], text: string): Described | undefined => {
  const fit = fitOf(text);
  const [full, another] = matches.filter(({ id, name }) => fit(id, name) === 'whole');
  // A Username, or the short form of an id, shows only in that nothing else matches.
  const byOtherName = matches.length === 1 && /@.+\.\w|^\w{15}$/.test(text) ? matches[0] : undefined;
  return matches.find(({ id }) => id === text) ?? (another ? undefined : (full ?? byOtherName));
};

/** What tells a match from its namesakes. */
const aboutOf = ({ id, name, detail }: Described): string =>
  name === id || detail.endsWith(` · ${id}`) ? detail : `${detail} · ${id}`;

/** A combobox that finds things by name or id on the server, as there may be millions. */
export const Picker = ({
  label,
  kind,
  at,
  value,
  onPick,
  placeholder = 'Name or id',
  deleted,
  among,
}: PickerProps): VNode => {
  const id = useId();
  /** Null until the field is edited. */
  const [typed, setTyped] = useState<string | null>(null);
  const [isOpen, setOpen] = useState(false);
  /** The option that the arrow keys have gone to. */
  const [pointed, setPointed] = useState<number>();
  /** A key that came before the matches for the last letters did. It must not choose from the older ones. */
  const [waiting, setWaiting] = useState<'Enter' | 'Tab'>();
  const text = typed?.trim() ?? '';
  const known = useAnswer(Matches, value === null ? null : { path: SEARCH, query: { kind, at, id: value } });
  const query = { kind, at, text, deleted: deleted ? 'true' : null };
  const asked = useAnswer(Matches, isOpen && !among ? { path: SEARCH, query } : null, TYPING_PAUSE);
  const found = isOpen && among ? { ...asked, value: among(text) } : asked;
  const matches = found.value?.matches ?? [];
  const chosen = known.value?.matches.find((match) => match.id === value);
  const active = pointed ?? (text === '' ? -1 : 0);

  const show = (open: boolean, edited: string | null = null): void => {
    setOpen(open);
    setTyped(edited);
    setPointed(undefined);
    setWaiting(undefined);
  };
  const pick = (match: Described | null): void => {
    show(false);
    if ((match?.id ?? null) !== value) onPick(match?.id ?? null);
  };
  const leave = (): void => (typed !== null && text === '' ? pick(null) : show(false));
  useEffect(() => {
    if (!waiting || found.loading) return;
    const match = waiting === 'Tab' && pointed === undefined ? fullMatch(matches, text) : matches[active];
    if (match) pick(match);
    else if (waiting === 'Tab') leave();
    else setWaiting(undefined);
  }, [waiting, found.loading]);
  useEffect(() => document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' }), [active]);
  const input = useRef<HTMLInputElement>(null);
  const name = chosen?.name ?? value ?? '';
  // The name comes after the id, perhaps just as the user starts to type over it.
  useLayoutEffect(() => {
    if (typed === null && document.activeElement === input.current) input.current?.select();
  }, [name]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const { key } = event;
    const step = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (event.isComposing) return;
    if (step) {
      setOpen(true);
      setPointed(matches.length === 0 ? 0 : (Math.max(active + step, -1) + matches.length) % matches.length);
    } else if (key === 'Escape') show(false);
    else if (!isOpen || (key !== 'Enter' && key !== 'Tab')) return;
    else if (active < 0) leave();
    else setWaiting(key);
    if (key !== 'Tab') event.preventDefault();
  };
  const footnote = (): string => {
    if (found.failure) return found.failure.message;
    if (found.loading) return matches.length === 0 ? 'Searching…' : '';
    if (matches.length === 0) return `No ${kind} matches.`;
    return found.value?.more ? 'There are more. Keep typing to narrow them down.' : '';
  };

  return (
    <div class="field picker">
      <div class="about">
        <label for={id}>{label}</label>
        {chosen && (
          <small id={`${id}-about`} title={aboutOf(chosen)}>
            {chosen.detail}
          </small>
        )}
      </div>
      <input
        id={id}
        ref={input}
        type="text"
        role="combobox"
        autocomplete="off"
        spellcheck={false}
        placeholder={placeholder}
        aria-autocomplete="list"
        aria-expanded={isOpen}
        aria-describedby={chosen && `${id}-about`}
        aria-controls={`${id}-list`}
        aria-activedescendant={matches[active] && `${id}-${active}`}
        value={typed ?? name}
        onFocus={(event) => event.currentTarget.select()}
        onClick={() => isOpen || show(true)}
        onInput={(event) => show(true, event.currentTarget.value)}
        onBlur={() => waiting ?? leave()}
        onKeyDown={onKeyDown}
      />
      {value !== null && (
        <button type="button" class="clear" tabIndex={-1} aria-label={`Clear ${label}`} onClick={() => pick(null)}>
          ×
        </button>
      )}
      {isOpen && (
        <div class="options" onMouseDown={(event) => event.preventDefault()}>
          <ul id={`${id}-list`} role="listbox" tabIndex={-1} aria-label={`Matches for ${label}`}>
            {matches.map((match, index) => (
              <li
                key={match.id}
                id={`${id}-${index}`}
                role="option"
                aria-selected={index === active}
                onClick={() => pick(match)}
              >
                <span>{match.name}</span>
                <small>{aboutOf(match)}</small>
              </li>
            ))}
          </ul>
          <p role="status">{footnote()}</p>
        </div>
      )}
    </div>
  );
};
