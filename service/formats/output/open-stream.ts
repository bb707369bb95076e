/** Paths such as /dev/stdout and /dev/fd/3, which name a stream that is already open. */
import { basename, dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { forFs, fs } from '../../../native/engine/fs';
import { resolvedOrSame } from '../../../native/engine/trash-locations';
import { codeOf } from '../../../shared/errors';
import { decodeName } from '../../../shared/names';

const MAX_LINKS = 40;
const FULL_PIPE_WAIT_MS = 2;
const DESCRIPTOR_FOLDER = /^(?:\/dev|\/proc\/(\d+)(?:\/task\/\d+)?)\/fd$/;

export interface OpenStream {
  /** Absent if the stream is another process's. */
  descriptor?: number;
}

/** Follows links one at a time, since resolving them all would end at the file behind the stream. */
export async function streamNamedBy(path: string): Promise<OpenStream | undefined> {
  let step = path;
  for (let links = 0; links < MAX_LINKS; links++) {
    const folder = resolvedOrSame(dirname(step));
    const found = DESCRIPTOR_FOLDER.exec(folder);
    if (found && /^\d+$/.test(basename(step))) {
      const isOwn = found[1] === undefined || `/proc/${found[1]}` === resolvedOrSame('/proc/self');
      return isOwn ? { descriptor: Number(basename(step)) } : {};
    }

    const target = await fs.promises.readlink(forFs(step), 'buffer').catch(() => undefined);
    if (!target) return undefined;
    step = resolve(folder, decodeName(target));
  }
  return undefined;
}

/** Writes where the stream stands, so what the shell wrote before and writes later stays whole. */
export async function writeToDescriptor(descriptor: number, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += (await promisify(fs.write)(descriptor, bytes.subarray(done))).bytesWritten;
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      await sleep(FULL_PIPE_WAIT_MS);
    }
  }
}
