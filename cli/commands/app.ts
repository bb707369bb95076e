import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { forFs, fs } from '../../native/engine/fs';
import { asWindowsDevice, isDisk, volumeAt } from '../../service/formats/devices';
import { takenAtOf } from '../../service/formats/open-source';
import { readStored } from '../../service/formats/open-stored';
import { writeAtomically } from '../../service/formats/output/write-file';
import { snapshotChunks } from '../../service/formats/snapshot/writer';
import { candidatePaths } from '../../service/formats/typed-path';
import { ROOT } from '../../service/index/tree/ids';
import { codeOf } from '../../shared/errors';
import { escapeBadBytes } from '../../shared/names';
import { serverOf } from '../../shared/servers';
import { type RuleFlags, scanOptionsOf } from '../flags';
import { runElectron } from '../launcher';
import { openArgument, STANDARD_INPUT } from '../load';
import { warn } from '../output';
import { ENDING_SIGNALS } from '../output-file';
import { serve } from './serve';

const CHECKED_BYTES = 64 * 1024;

function switchesFor({ exclude = [], crossMounts, walk, threads }: RuleFlags): string[] {
  return [
    ...exclude.map((glob) => `--exclude=${glob}`),
    ...(crossMounts ? ['--cross-mounts'] : []),
    ...(walk ? ['--walk'] : []),
    ...(threads ? [`--threads=${threads}`] : []),
  ];
}

async function openAt(
  location: string | undefined,
  flags: RuleFlags,
  isTemporary = false,
): Promise<void> {
  // The location is absolute, so Electron cannot take it for a switch.
  const args = location ? [escapeBadBytes(location)] : [];
  const startFailure = await runElectron([
    ...switchesFor(flags),
    ...(isTemporary ? ['--temporary'] : []),
    ...args,
  ]);
  if (!startFailure) return;

  warn(`${startFailure}, so the app is served to a browser instead.`);
  await serve(location, { ...flags, open: true, remember: true });
}

/** The file that was typed, if it starts as a stored scan or NTFS does. The app reads the rest. */
async function checkedFile(typed: string): Promise<string | undefined> {
  for (const path of typed === STANDARD_INPUT || typed === '' ? [] : candidatePaths(typed)) {
    if (asWindowsDevice(path)) return path;

    const stats = await fs.promises.stat(forFs(path)).catch(() => undefined);
    if (!stats) continue;
    if (isDisk(path, stats)) return (await volumeAt(path)) ? path : undefined;
    if (!stats.isFile()) return undefined;
    if (await volumeAt(path)) return path;

    const start = fs.createReadStream(forFs(path), { end: CHECKED_BYTES - 1 });
    await readStored(start, path).catch((error: unknown) => {
      if (codeOf(error) !== 'ETRUNCATED' || stats.size <= CHECKED_BYTES) throw error;
    });
    return path;
  }
  return undefined;
}

/** Opens the desktop app or, where that cannot run, the same app in a browser. */
export async function openApp(typed: string | undefined, flags: RuleFlags): Promise<void> {
  if (typed === undefined) return openAt(undefined, flags);

  // The window connects itself, and asks for a password there.
  if (serverOf(typed)) return openAt(typed, flags);

  // A mistyped path or command is better reported here than in a window.
  const file = await checkedFile(typed);
  if (file) return openAt(file, flags);

  const source = await openArgument(typed, { ...scanOptionsOf(flags), exclude: [] });
  source.scan?.close();
  if (source.scan) return openAt(source.location, flags);

  // A pipe can be read only once, so the app gets what it held as a snapshot.
  const folder = fs.mkdtempSync(join(tmpdir(), 'dirscope-'));
  const removeFolder = (): void => fs.rmSync(folder, { recursive: true, force: true });
  const removeAndEnd = (signal: NodeJS.Signals): void => {
    removeFolder();
    process.kill(process.pid, signal);
  };

  for (const signal of ENDING_SIGNALS) process.once(signal, removeAndEnd);
  try {
    const piped = join(folder, 'piped.dirscope');
    await writeAtomically(piped, snapshotChunks(source.tree, ROOT, takenAtOf(source)));
    await openAt(piped, flags, true);
  } finally {
    for (const signal of ENDING_SIGNALS) process.off(signal, removeAndEnd);
    removeFolder();
  }
}
