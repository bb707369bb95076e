/** A server's `sh`, for where the agent cannot run. It takes one script at a time. */
import pLimit from 'p-limit';
import { errorNumber } from '../../../shared/errors';
import { decodeName, encodeName } from '../../../shared/names';
import { parseMountInfo } from '../../engine/mounts';
import { type Place, spaceFrom } from '../link/connection';
import type { Peer } from '../link/peer';

/** No script prints this by itself: a name has no NUL, and no record ends in so many. */
const END = '\0\0\0\0END\n';
const MAX_OUTPUT_BYTES = 500 * 2 ** 20;

/** As one word, in which no character means anything to the shell. */
export function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

export class Shell {
  private readonly inTurn = pLimit(1);

  constructor(readonly peer: Peer) {}

  /** Gives what the script has printed, as one character for each byte. It rejects if the peer ends. */
  run(script: string): Promise<string> {
    return this.inTurn(async () => {
      this.peer.write(
        encodeName(
          `(export LC_ALL=C; ${script}) </dev/null 2>/dev/null; printf '\\0\\0\\0\\0END\\n'\n`,
        ),
      );
      return (await this.peer.readUntil(END, MAX_OUTPUT_BYTES)).toString('latin1');
    });
  }

  async placeOf(path: string): Promise<Place> {
    const folder = quoted(path.startsWith('/') ? path : `./${path}`);
    const output = await this.run(
      `if cd -P ${folder}; then pwd -P; printf '\\0'; df -Pk .; printf '\\0'; cat /proc/self/mountinfo
      elif [ -d ${folder} ]; then echo EACCES; elif [ -e ${folder} ]; then echo ENOTDIR; else echo ENOENT; fi`,
    );

    const [first, space = '', mountInfo = ''] = output.split('\0');
    const [, capacity = 0, used = 0, free = 0] = Array.from(
      /\s(\d+)\s+(\d+)\s+(\d+)\s+\d+%/.exec(space) ?? [],
      (kibibytes) => Number(kibibytes) * 1024,
    );
    return {
      error: first.startsWith('/') ? 0 : errorNumber(first.trim()),
      path: decodeName(Buffer.from(first.slice(0, -1), 'latin1')),
      space: spaceFrom(capacity, capacity - used, free),
      mounts: parseMountInfo(mountInfo),
    };
  }
}
