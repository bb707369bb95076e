/** Starts the agent with an administrator's rights. The app itself never has them. */
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { DirscopeError, messageOf } from '../../../shared/errors';
import { fs } from '../../engine/fs';
import { findProgram } from '../addon/files';
import type { Connect } from '../link/link';
import { Peer, PeerEnded } from '../link/peer';
import { AgentConnection } from './connection';
import { type Asking, chooseElevation, type Elevation } from './elevation';

export type { Asking };

/** Linux's numbers for FUSE, which an AppImage is mounted with, and NFS. Both keep root out by default. */
const CLOSED_TO_ROOT = [0x6573_5546, 0x6969];

function isExecutable(path: string): Promise<boolean> {
  return fs.promises.access(path, fs.constants.X_OK).then(
    () => true,
    () => false,
  );
}

async function canRootRun(program: string): Promise<boolean> {
  if (process.platform !== 'linux') return true;

  const { type } = await fs.promises.statfs(program);
  return !CLOSED_TO_ROOT.includes(type) && isExecutable(program);
}

type MakeFolder = (parent?: string) => Promise<string>;

/** Either of the places that it tries may be missing, full, or mounted with `noexec`. */
async function copyForRoot(program: string, makeFolder: MakeFolder): Promise<string> {
  const bytes = await fs.promises.readFile(program);

  async function copyInto(parent: string): Promise<string> {
    const copy = join(await makeFolder(parent), basename(program));
    await fs.promises.writeFile(copy, bytes, { mode: 0o500, flag: 'wx' });
    if (await isExecutable(copy)) return copy;
    throw new Error('no program can run from the temporary folder. Set TMPDIR to another');
  }

  const runtime = process.env.XDG_RUNTIME_DIR;
  return runtime ? copyInto(runtime).catch(() => copyInto(tmpdir())) : copyInto(tmpdir());
}

function failureOf(error: unknown, { declined, explain }: Elevation): DirscopeError {
  const end = error instanceof PeerEnded ? error : undefined;
  if (declined !== undefined && end?.status === declined)
    return new DirscopeError('ECANCELED', 'You have declined to scan as administrator.');

  const reason = (end && explain?.(end)) ?? messageOf(error);
  return new DirscopeError('EACCES', `Cannot scan as administrator: ${reason}.`);
}

export function connectAsAdministrator(asking: Asking): Connect {
  return async (signal) => {
    const agent = findProgram('dirscope-agent');
    if (!agent)
      throw new DirscopeError(
        'ENOTSUP',
        'Cannot scan as administrator: the agent has not been built.',
      );

    const folders: string[] = [];
    const makeFolder: MakeFolder = async (parent = tmpdir()) => {
      const folder = await fs.promises.mkdtemp(join(parent, 'dirscope-'));
      folders.push(folder);
      return folder;
    };

    const elevation = chooseElevation(asking);
    try {
      const program = (await canRootRun(agent)) ? agent : await copyForRoot(agent, makeFolder);
      const command = await elevation.command(program, makeFolder);
      signal?.throwIfAborted();
      return await AgentConnection.greet(new Peer(command), signal);
    } catch (error) {
      signal?.throwIfAborted();
      throw failureOf(error, elevation);
    } finally {
      for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true });
    }
  };
}
