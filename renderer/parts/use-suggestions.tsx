import {
  type InputHTMLAttributes,
  type KeyboardEvent,
  type ReactNode,
  useId,
  useState,
} from 'react';

export interface Suggestion {
  /** The field's whole text once it is taken. */
  text: string;
  label: string;
  hint?: string;
}

export interface Suggesting {
  /** For the text field. */
  fieldProps: InputHTMLAttributes<HTMLInputElement>;
  /** Call it first in the field's own handler. True if it has used the key. */
  handleKey(event: KeyboardEvent): boolean;
  list: ReactNode;
}

/** A list below a text field. The arrows move through it, Enter takes the marked one, Tab the first. */
export function useSuggestions(
  typed: string,
  suggestions: readonly Suggestion[],
  take: (text: string) => void,
): Suggesting {
  const id = useId();
  const [marked, setMarked] = useState({ typed, index: -1 });
  const index = marked.typed === typed && marked.index < suggestions.length ? marked.index : -1;

  function handleKey(event: KeyboardEvent): boolean {
    const { key, shiftKey } = event;
    const isTaken = (key === 'Enter' && index >= 0) || (key === 'Tab' && !shiftKey && typed !== '');
    if (suggestions.length === 0 || !(isTaken || key === 'ArrowDown' || key === 'ArrowUp'))
      return false;

    event.preventDefault();
    if (isTaken) take(suggestions[Math.max(index, 0)].text);
    else
      setMarked({
        typed,
        index: Math.min(Math.max(index + (key === 'ArrowUp' ? -1 : 1), -1), suggestions.length - 1),
      });
    return true;
  }

  const list = suggestions.length > 0 && (
    <div id={id} className="menu suggestions" role="listbox" aria-label="Suggestions">
      {suggestions.map(({ text, label, hint }, position) => (
        <div
          key={text}
          id={`${id}-${position}`}
          role="option"
          tabIndex={-1}
          aria-selected={position === index}
          onMouseDown={(event) => {
            // The field keeps the focus.
            event.preventDefault();
            take(text);
          }}
        >
          <bdi>{label}</bdi>
          {hint && <span className="hint">{hint}</span>}
        </div>
      ))}
    </div>
  );

  const fieldProps = {
    'aria-autocomplete': 'list',
    'aria-controls': list ? id : undefined,
    'aria-activedescendant': index >= 0 ? `${id}-${index}` : undefined,
  } as const;
  return { fieldProps, handleKey, list };
}
