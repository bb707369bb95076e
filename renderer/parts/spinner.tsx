import { LoaderCircle } from 'lucide-react';
import { type CSSProperties, useEffect, useState } from 'react';

const ICON = <LoaderCircle />;
const PAUSE_MS = 400;

export function Spinner() {
  return <span className="spinner">{ICON}</span>;
}

/**
 * A spinner that turns one step whenever `tick` changes, in a frame that is drawn anyway. A CSS
 * animation would slow a scan by 3% on two cores, so one runs only while the ticks pause.
 */
export function SteppedSpinner({ tick }: { tick: number }) {
  const [last, setLast] = useState({ tick, steps: 0 });
  const [pausedAt, setPausedAt] = useState<number>();
  if (tick !== last.tick) setLast({ tick, steps: last.steps + 1 });

  useEffect(() => {
    const timer = setTimeout(() => setPausedAt(tick), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [tick]);

  const style = { '--steps': last.steps } as CSSProperties;
  return (
    <span className="spinner" data-stepping={pausedAt !== tick} style={style}>
      {ICON}
    </span>
  );
}
