import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Item } from './forest';
import type { Outline } from './outline';
import './tree.css';

interface TreeViewProps {
  readonly label: string;
  readonly outline: Outline;
  readonly onSelect: (item: Item) => void;
  /** What follows the name on a row. */
  readonly children: (item: Item, open: boolean) => ComponentChildren;
  /** Makes the items draggable. */
  readonly dragging?: {
    readonly canDrag: (item: Item) => boolean;
    readonly canDrop: (item: Item, target: Item) => boolean;
    readonly onDrop: (item: Item, target: Item) => void;
  };
}

const ROW_HEIGHT = 32;
const SPARE_ROWS = 10;

/** A tree of any size: only the rows in sight are in the document. The keys are those of the WAI-ARIA tree pattern. */
export const TreeView = ({ label, outline, onSelect, children, dragging }: TreeViewProps): VNode => {
  const { rows, matches, selected, setOpen } = outline;
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  const [scrolled, setScrolled] = useState(0);
  const [cursorKey, setCursorKey] = useState<string>();
  const [drag, setDrag] = useState<{ item: Item; over?: Item }>();
  const cursor = Math.max(
    0,
    rows.findIndex(({ item }) => item.key === cursorKey),
  );

  useLayoutEffect(() => {
    const firstMatch = matches && rows.find(({ item }) => matches.has(item))?.item;
    setCursorKey((selected && (matches?.has(selected) ?? true) ? selected : firstMatch)?.key);
  }, [selected?.key, matches]);
  const cursorIsOnShow = rows[cursor]?.item.key === cursorKey;
  useLayoutEffect(() => {
    const view = box.current;
    if (!view || !cursorIsOnShow) return;
    const offset = cursor * ROW_HEIGHT - view.scrollTop;
    const room = view.clientHeight - ROW_HEIGHT;
    // A step scrolls as little as it can; a jump lands in the middle.
    if (offset < -ROW_HEIGHT || offset > room + ROW_HEIGHT) view.scrollTop += offset - room / 2;
    else view.scrollTop += offset - Math.min(Math.max(offset, 0), room);
    setScrolled(view.scrollTop);
  }, [cursorKey, cursorIsOnShow, matches]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const row = rows[cursor];
    if (!row || event.altKey || event.metaKey) return;
    const { item, open } = row;
    const moveBy = (steps: number) => () =>
      setCursorKey(rows[Math.min(Math.max(cursor + steps, 0), rows.length - 1)]?.item.key);
    const action = {
      ArrowDown: moveBy(1),
      ArrowUp: moveBy(-1),
      PageDown: moveBy(10),
      PageUp: moveBy(-10),
      Home: moveBy(-Infinity),
      End: moveBy(Infinity),
      ArrowRight: open === false ? () => setOpen(item, true) : moveBy(open ? 1 : 0),
      ArrowLeft: () => (open ? setOpen(item, false) : setCursorKey((item.parent ?? item).key)),
      Enter: () => onSelect(item),
      ' ': () => onSelect(item),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  };

  const first = Math.max(0, Math.floor(scrolled / ROW_HEIGHT) - SPARE_ROWS);
  const inSight = new Set(
    Array.from({ length: screen.height / ROW_HEIGHT + 2 * SPARE_ROWS }, (_, step) => first + step),
  );
  // The row that has the focus, and the one being dragged, must outlive being scrolled away.
  inSight.add(cursor).add(drag ? rows.findIndex(({ item }) => item === drag.item) : -1);

  const line = (index: number): VNode | undefined => {
    const row = rows[index];
    if (!row) return undefined;
    const { item, open, place, siblings } = row;
    const states = {
      user: item.user,
      cursor: index === cursor,
      match: matches?.has(item),
      target: drag?.over === item,
    };
    const accepts = drag && dragging?.canDrop(drag.item, item);
    return (
      <div
        key={item.key}
        id={`${id}-${index}`}
        role="treeitem"
        class={Object.entries(states)
          .flatMap(([name, holds]) => (holds ? name : []))
          .join(' ')}
        aria-level={item.depth + 1}
        aria-posinset={place}
        aria-setsize={siblings}
        aria-expanded={open}
        aria-selected={item === selected}
        style={{ top: `${index * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` }}
        onClick={() => {
          setCursorKey(item.key);
          onSelect(item);
        }}
        draggable={dragging?.canDrag(item) ?? false}
        onDragStart={(event) => {
          event.dataTransfer?.setData('text/plain', item.name);
          setDrag({ item });
        }}
        onDragEnter={() => drag && setDrag({ item: drag.item, over: accepts ? item : undefined })}
        onDragOver={(event) => accepts && event.preventDefault()}
        onDrop={(event) => {
          event.preventDefault();
          if (accepts) dragging?.onDrop(drag.item, item);
          setDrag(undefined);
        }}
        onDragEnd={() => setDrag(undefined)}
      >
        <span class="guides" style={{ '--depth': item.depth }} />
        <span
          class="twisty"
          onClick={(event) => {
            if (open === undefined) return;
            event.stopPropagation();
            setOpen(item, !open);
          }}
        />
        <span class="name" title={item.name}>
          {item.name}
        </span>
        {children(item, open ?? true)}
      </div>
    );
  };

  return (
    <div
      ref={box}
      class="tree"
      role="tree"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={`${id}-${cursor}`}
      onKeyDown={onKeyDown}
      onScroll={(event) => setScrolled(event.currentTarget.scrollTop)}
    >
      <div role="presentation" style={{ height: `${rows.length * ROW_HEIGHT}px` }}>
        {[...inSight].sort((a, b) => a - b).map(line)}
      </div>
    </div>
  );
};
