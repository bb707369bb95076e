import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { forFs, fs } from '../../native/fs';
import { writeAtomically } from '../../service/export/write-file';
import { takenAtOf } from '../../service/source';
import { snapshotChunks } from '../../service/stored/snapshot-writer';
import { ROOT } from '../../service/tree/ids';
import { escapeBadBytes } from '../../shared/names';
import { type RuleFlags, scanOptionsOf } from '../flags';
import { runElectron } from '../launcher';
import { openArgument } from '../load';
import { warn } from '../output';
import { serve } from './serve';

function switchesFor({ exclude = [], crossMounts, threads }: RuleFlags): string[] {
  return [
    ...exclude.map((glob) => `--exclude=${glob}`),
    ...(crossMounts ? ['--cross-mounts'] : []),
    ...(threads ? [`--threads=${threads}`] : []),
  ];
}

async function openAt(location: string | undefined, flags: RuleFlags): Promise<void> {
  // The location is absolute, so Electron cannot take it for a switch.
  const args = location ? [escapeBadBytes(location)] : [];
  const startFailure = await runElectron([...switchesFor(flags), ...args]);
  if (!startFailure) return;

  warn(`${startFailure}, so the app is served to a browser instead.`);
  await serve(location, { ...flags, open: true });
}

/** Opens the desktop app or, where that cannot run, the same app in a browser. */
export async function openApp(typed: string | undefined, flags: RuleFlags): Promise<void> {
  if (typed === undefined) return openAt(undefined, flags);

  // A mistyped path or command is better reported here than in a window.
  const source = await openArgument(typed, scanOptionsOf(flags));
  source.scan?.close();
  if (source.scan || fs.statSync(forFs(source.location), { throwIfNoEntry: false })?.isFile()) {
    return openAt(source.location, flags);
  }

  // A pipe can be read only once, so the app gets what it held as a snapshot.
  const folder = fs.mkdtempSync(join(tmpdir(), 'dirscope-'));
  try {
    const file = join(folder, 'piped.dirscope');
    await writeAtomically(file, snapshotChunks(source.tree, ROOT, takenAtOf(source)));
    await openAt(file, flags);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
