import { LoaderCircle } from 'lucide-react';
import { type CSSProperties, useEffect, useState } from 'react';

const ICON = <LoaderCircle />;
const PAUSE_MS = 400;

export function Spinner() {
  return <span className="spinner">{ICON}</span>;
}

/**
 * Turns one step at each beat, in a frame that is drawn anyway: frames of its own would cost a scan
 * 3% on two cores. When the beats pause, it spins as any other.
 */
export function BeatSpinner({ beat }: { beat: number }) {
  const [last, setLast] = useState({ beat, steps: 0 });
  const [pausedAt, setPausedAt] = useState<number>();
  if (beat !== last.beat) setLast({ beat, steps: last.steps + 1 });

  useEffect(() => {
    const timer = setTimeout(() => setPausedAt(beat), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [beat]);

  const style = { '--steps': last.steps } as CSSProperties;
  return (
    <span className="spinner" data-stepping={pausedAt !== beat} style={style}>
      {ICON}
    </span>
  );
}
