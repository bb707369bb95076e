import { setFlagsFromString } from 'node:v8';
import { engine } from '../native/engine';

/** Settings that hold for a whole process, and so only for one that is ours. */
export function tuneProcess(): void {
  // A scan is over in seconds. With deep inlining, compiling it takes as long as running it.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
  engine().backend.returnLargeBlocks?.();
}
