import { type HTMLAttributes, useRef, useState } from 'react';

/** While `isChanging`, keeps a value as it was when the pointer entered an element. */
export function useFrozenOnHover<Value>(
  value: Value,
  isChanging: boolean,
): [Value, HTMLAttributes<HTMLElement>] {
  const [isHovered, setHovered] = useState(false);
  const shown = useRef(value);
  if (!isHovered || !isChanging || shown.current === undefined) shown.current = value;

  const handlers = {
    onPointerEnter: () => setHovered(true),
    onPointerLeave: () => setHovered(false),
  };
  return [shown.current, handlers];
}
