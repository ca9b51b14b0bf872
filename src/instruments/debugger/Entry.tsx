import type { ComponentChildren, JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';

interface Props {
  label: string;
  example: string;
  action: string;
  suggestions?: string[];
  onEnter(text: string): void;
  children?: ComponentChildren;
}

let lists = 0;

/** A field for one name or expression, which empties once it is taken. */
export function Entry({ label, example, action, suggestions = [], onEnter, children }: Props): JSX.Element {
  const [text, setText] = useState('');
  const [list] = useState(() => `debugger-names-${lists++}`);
  const joined = suggestions.join('\n');
  const options = useMemo(() => suggestions.map((name) => <option key={name} value={name} />), [joined]);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (text.trim()) onEnter(text.trim());
    setText('');
  };
  return (
    <form class="debugger-entry" onSubmit={submit}>
      {children}
      <input
        type="text"
        aria-label={label}
        placeholder={example}
        list={list}
        value={text}
        autocapitalize="off"
        autocomplete="off"
        spellcheck={false}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <datalist id={list}>{options}</datalist>
      <button type="submit" class="button">
        {action}
      </button>
    </form>
  );
}

export function RemoveButton({ label, onClick }: { label: string; onClick(): void }): JSX.Element {
  const remove = ({ currentTarget }: JSX.TargetedMouseEvent<HTMLElement>): void => {
    // This button is about to go, and the keyboard's place would go with it.
    if (currentTarget.matches(':focus-visible')) currentTarget.closest('[data-list]')?.querySelector('input')?.focus();
    onClick();
  };
  return (
    <button type="button" class="debugger-icon" aria-label={label} onClick={remove}>
      ×
    </button>
  );
}
