import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { PROJECT } from './command';

/** Runs killed-job.ts. Returns whether it was killed, which it is not if it has fewer steps. */
export function killJob(home: string, job: { location; journal; request?; step: number }): boolean {
  const args = ['--import', 'tsx', join(PROJECT, 'test/killed-job.ts'), JSON.stringify(job)];
  const env = { ...process.env, HOME: home, XDG_DATA_HOME: '' };
  const { signal, status, stderr } = spawnSync(process.execPath, args, { cwd: PROJECT, env });
  if (status) throw new Error(String(stderr));
  return signal === 'SIGKILL';
}
