// Buttons and menus for operations.

import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { keyName, type Operation } from "../operations";
import type { Playground } from "../playground";
import { Icon, type IconName } from "./icons";

/** The index of the item that a key moves to, in a row or a column of `count`. */
export function movedBy(key: string, index: number, count: number): number | undefined {
  const [next, previous] = [(index + 1) % count, (index + count - 1) % count];
  return { ArrowDown: next, ArrowRight: next, ArrowUp: previous, ArrowLeft: previous, Home: 0, End: count - 1 }[key];
}

function perform(page: Playground, operation: Operation): void {
  page.store.set({ notice: undefined });
  page.attempt(() => operation.run(page));
}

interface ButtonProps {
  page: Playground;
  operation: Operation;
  /** Classes. `wide` hides it on a phone, and `bare` leaves the label to screen readers. */
  look?: string;
  /** It can still have the focus, which would else be lost when a command ends. */
  isOff?: boolean;
}

export function Button({ page, operation, look = "", isOff }: ButtonProps): JSX.Element {
  const { label, hint, icon, key } = operation;
  return (
    <button
      type="button"
      class={`control ${look}`}
      title={(hint ?? label) + (key ? ` (${keyName(key)})` : "")}
      aria-disabled={isOff}
      onClick={() => isOff || perform(page, operation)}
    >
      {icon && <Icon name={icon} />}
      <span class="label">{label}</span>
    </button>
  );
}

interface MenuProps {
  page: Playground;
  label: string;
  icon?: IconName;
  look?: string;
  items: Operation[];
  /** What gets the focus when an item is chosen, in place of the menu's button. */
  focus?(): void;
}

export function Menu({ page, label, icon, look = "", items, focus }: MenuProps): JSX.Element {
  const [active, setActive] = useState<number>();
  const root = useRef<HTMLDivElement>(null);
  const opener = useRef<HTMLButtonElement>(null);
  const isOpen = active !== undefined;

  useLayoutEffect(() => {
    if (active === undefined) return undefined;
    root.current?.querySelectorAll<HTMLElement>("[role=menuitem]")[active]?.focus();
    const leave = ({ target }: Event): void => {
      if (!root.current?.contains(target as Node)) setActive(undefined);
    };
    const listening = new AbortController();
    for (const type of ["pointerdown", "focusin"]) document.addEventListener(type, leave, listening);
    return () => listening.abort();
  }, [active]);

  function close(): void {
    setActive(undefined);
    opener.current?.focus();
  }

  function onKey(event: KeyboardEvent): void {
    const moved = movedBy(event.key, active ?? 0, items.length);
    if (moved !== undefined) setActive(moved);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  }

  function pick(item: Operation): void {
    close();
    focus?.();
    perform(page, item);
  }

  return (
    <div class={`menu ${look}`} ref={root}>
      <button
        type="button"
        class="control"
        ref={opener}
        aria-haspopup="menu"
        aria-expanded={isOpen}
        onClick={() => setActive(isOpen ? undefined : 0)}
      >
        <span class="label">{label}</span>
        <Icon name={icon ?? "chevron"} />
      </button>
      {isOpen && (
        <div role="menu" aria-label={label} onKeyDown={onKey}>
          {items.map((item) => (
            <button type="button" role="menuitem" tabIndex={-1} key={item.label} onClick={() => pick(item)}>
              {item.label}
              {item.key && <kbd>{keyName(item.key)}</kbd>}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
