import { type ReactNode, useEffect, useLayoutEffect, useRef } from 'react';
import { ROW_HEIGHT, scrollTo, useViewport } from '../state/viewport';

/**
 * Browsers cap an element's height, and lose precision well before that. A longer list gets this
 * height, and each pixel of the scrollbar then stands for several of the list.
 */
const MAX_HEIGHT = 8_000_000;

interface ScrollerProps {
  total: number;
  /** The index of the first row in `children`. */
  start: number;
  children: ReactNode;
}

/** A native scrollbar for a virtual list of any length. */
export function Scroller({ total, start, children }: ScrollerProps) {
  const element = useRef<HTMLDivElement>(null);
  const scrolledTo = useRef(0);
  const height = useViewport((viewport) => viewport.height);
  const jumps = useViewport((viewport) => viewport.jumps);

  const listHeight = total * ROW_HEIGHT;
  const scale = listHeight > MAX_HEIGHT ? (listHeight - height) / (MAX_HEIGHT - height) : 1;
  const scaleOffset = useViewport(({ top }) => Math.round(top - top / scale));

  // A jump can come before the rows that make the list long enough. It is then repeated.
  const isReachable = useViewport(({ top }) => top + height <= listHeight + 1);

  // biome-ignore lint/correctness/useExhaustiveDependencies: a jump is the signal to follow `top`.
  useLayoutEffect(() => {
    // Scrolling lays the page out at once, even if it moves nothing.
    const top = useViewport.getState().top / scale;
    if (top === scrolledTo.current || !element.current) return;
    element.current.scrollTo({ top });
    scrolledTo.current = element.current.scrollTop;
  }, [jumps, scale, isReachable]);

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      useViewport.setState({ height: contentRect.height }),
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);

  // On a scaled list the wheel would skip rows, so it moves the list and the scrollbar follows.
  useEffect(() => {
    const scroller = element.current;
    if (scale === 1) return;

    function handleWheel(event: WheelEvent): void {
      if (event.ctrlKey) return;
      event.preventDefault();
      const pixels =
        event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : ROW_HEIGHT);
      scrollTo(Math.min(useViewport.getState().top + pixels, listHeight - height));
    }
    scroller?.addEventListener('wheel', handleWheel, { passive: false });
    return () => scroller?.removeEventListener('wheel', handleWheel);
  }, [scale, listHeight, height]);

  function handleScroll(scrollTop: number): void {
    scrolledTo.current = scrollTop;

    // Ignore the scroll event that our own jump causes, since `top` is more exact than it.
    const hasMoved = Math.abs(scrollTop - useViewport.getState().top / scale) >= 1;
    if (hasMoved) useViewport.setState({ top: scrollTop * scale });
  }

  return (
    <div
      ref={element}
      className="scroller"
      onScroll={({ currentTarget }) => handleScroll(currentTarget.scrollTop)}
      onPointerMove={() =>
        useViewport.getState().isPointerOverRows ||
        useViewport.setState({ isPointerOverRows: true })
      }
      onPointerLeave={() => useViewport.setState({ isPointerOverRows: false })}
    >
      <div className="scroller-track" style={{ height: Math.min(listHeight, MAX_HEIGHT) }}>
        <div className="scroller-rows" style={{ top: start * ROW_HEIGHT - scaleOffset }}>
          {children}
        </div>
      </div>
    </div>
  );
}
