import { setFlagsFromString } from 'node:v8';
import { engine } from './chosen';

/** Applies process-wide settings. Only for Dirscope's own processes, never for a library user's. */
export function tuneProcess(): void {
  // Limit V8's inlining: a scan is over in seconds, and would take as long to compile as to run.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
  engine().backend.returnLargeBlocks?.();
}
