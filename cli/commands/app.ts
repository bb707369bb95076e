import { openSource } from '../../service/source';
import { escapeBadBytes } from '../../shared/names';
import { runElectron } from '../launcher';
import { type RuleFlags, scanOptionsOf } from '../load';
import { warn } from '../output';
import { serve } from './serve';

function switchesFor({ exclude = [], crossMounts, threads }: RuleFlags): string[] {
  return [
    ...exclude.map((glob) => `--exclude=${glob}`),
    ...(crossMounts ? ['--cross-mounts'] : []),
    ...(threads ? [`--threads=${threads}`] : []),
  ];
}

/** Opens the desktop app or, where that cannot run, the same app in a browser. */
export async function openApp(typed: string | undefined, flags: RuleFlags): Promise<void> {
  // A mistyped path or command is better reported here than in a window.
  const source = typed === undefined ? undefined : await openSource(typed, scanOptionsOf(flags));
  source?.scan?.close();

  // The location is absolute, so Electron cannot take it for a switch.
  const location = source ? [escapeBadBytes(source.location)] : [];
  const obstacle = await runElectron([...switchesFor(flags), ...location]);
  if (!obstacle) return;

  warn(`${obstacle}, so the app is served to a browser instead.`);
  await serve(source?.location, { ...flags, open: true });
}
