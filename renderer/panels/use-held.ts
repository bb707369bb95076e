import { type HTMLAttributes, useState } from 'react';

/** Keeps a changing value as it was while the pointer is over an element, so nothing moves under it. */
export function useHeld<Value>(
  value: Value,
  isChanging: boolean,
): [Value, HTMLAttributes<HTMLElement>] {
  const [held, setHeld] = useState<{ value: Value }>();
  const handlers = {
    onPointerEnter: () => setHeld({ value }),
    onPointerLeave: () => setHeld(undefined),
  };
  return [isChanging ? (held?.value ?? value) : value, handlers];
}
