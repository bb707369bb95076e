import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { PROJECT } from './command';

/**
 * Runs killed-job.ts. Returns whether it was killed, which it is not if it has fewer steps. A `bundled`
 * copy of it starts much sooner.
 */
export function killJob(
  home: string,
  job: { location; journal; request?; step: number; isMove?: boolean },
  bundled?: string,
): boolean {
  const program = bundled ? [bundled] : ['--import', 'tsx', join(PROJECT, 'test/killed-job.ts')];
  const args = [...program, JSON.stringify(job)];
  const DIRSCOPE_ADDON = join(PROJECT, 'native/build/Release/dirscope.node');
  const env = { ...process.env, HOME: home, XDG_DATA_HOME: '', DIRSCOPE_ADDON };
  const { signal, status, stderr } = spawnSync(process.execPath, args, { cwd: PROJECT, env });
  if (status) throw new Error(String(stderr));
  return signal === 'SIGKILL';
}
