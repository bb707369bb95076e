/** A program that the app talks with over its standard streams. All that it writes is untrusted. */
import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { causeOfThrown } from '../../../shared/errors';
import { printable } from '../../../shared/names';

const MAX_COMPLAINT_LENGTH = 4000;
/** A server's login scripts may print something before the first answer. */
const MAX_NOISE_BYTES = 2 ** 20;

export interface Command {
  program: string;
  args: string[];
  env?: NodeJS.ProcessEnv;
}

/** Why there will be no more answers. */
export class PeerEnded extends Error {
  /** What a read fails with. */
  readonly code = 'ENOTCONN';

  /** `status` is the program's exit status, if it has ended by itself. */
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

export class Peer {
  /** It never rejects. */
  readonly ended: Promise<PeerEnded>;
  /** Called whenever more has arrived. */
  onData: () => void = () => {};
  /** How many bytes have arrived and not been taken. */
  available = 0;

  /** It has no streams if it could not be started for lack of descriptors. */
  private readonly child: ChildProcess;
  private chunks: Buffer[] = [];
  private complaints = '';
  private end: PeerEnded | undefined;
  private resolveEnded: (end: PeerEnded) => void = () => {};

  constructor({ program, args, env }: Command) {
    this.ended = new Promise((resolve) => {
      this.resolveEnded = resolve;
    });
    const child = spawn(program, args, { env, windowsHide: true });
    this.child = child;

    child.stdout?.on('data', (chunk: Buffer) => {
      if (this.end) return;
      this.chunks.push(chunk);
      this.available += chunk.length;
      this.onData();
    });
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.complaints = (this.complaints + text).slice(-MAX_COMPLAINT_LENGTH);
    });
    // A program that has ended says why itself.
    child.stdin?.on('error', () => {});
    child.on('error', (error) => {
      const { code, message } = causeOfThrown(error);
      const cause = code === 'ENOENT' ? 'it is not installed' : message;
      this.close(new PeerEnded(`${printable(program)} could not be started: ${cause}`));
    });
    // A shared ssh connection that lives on in the background keeps standard error open.
    child.on('exit', (status) => {
      const finish = (): void =>
        this.close(new PeerEnded(this.lastComplaint(), status ?? undefined));
      child.on('close', finish);
      setTimeout(finish, 200).unref();
    });
  }

  write(bytes: Uint8Array): void {
    if (!this.end) this.child.stdin?.write(bytes);
  }

  /** At most `available` bytes. */
  take(count: number): Buffer {
    if (count > (this.chunks[0]?.length ?? 0)) this.chunks = [Buffer.concat(this.chunks)];

    const [first = Buffer.alloc(0)] = this.chunks;
    if (count < first.length) this.chunks[0] = first.subarray(count);
    else this.chunks.shift();
    this.available -= count;
    return first.subarray(0, count);
  }

  /** Gives what comes before a marker, and drops the marker. Only one call may wait at a time. */
  async readUntil(marker: string, maxBytes = MAX_NOISE_BYTES): Promise<Buffer> {
    const wanted = Buffer.from(marker);
    const parts: Buffer[] = [];
    let [tail, length] = [Buffer.alloc(0), 0];

    for (;;) {
      await this.moreData();
      const window = Buffer.concat([tail, this.take(this.available)]);
      const found = window.indexOf(wanted);
      if (found >= 0) {
        this.putBack(window.subarray(found + wanted.length));
        return Buffer.concat([...parts, window.subarray(0, found)]);
      }

      // The marker may begin at the end of what has come.
      const settled = Math.max(window.length - wanted.length + 1, 0);
      parts.push(window.subarray(0, settled));
      tail = window.subarray(settled);
      length += settled;
      if (length > maxBytes) this.close(new PeerEnded('it has sent far too much'));
    }
  }

  /** The rest of the next line that starts with "DIRSCOPE ". Anything before that is passed over. */
  async nextAnswer(): Promise<string> {
    await this.readUntil('DIRSCOPE ');
    return (await this.readUntil('\n')).toString();
  }

  /** Runs the first steps with it. If they fail, or `signal` is aborted, the program is ended. */
  async closingOnFailure<Result>(
    signal: AbortSignal | undefined,
    steps: () => Promise<Result>,
  ): Promise<Result> {
    const close = (): void => this.close();
    signal?.addEventListener('abort', close);
    try {
      signal?.throwIfAborted();
      const result = await steps();
      // What ssh has said while it connected is not why it may end later.
      this.complaints = '';
      return result;
    } catch (error) {
      close();
      throw error;
    } finally {
      signal?.removeEventListener('abort', close);
    }
  }

  /** From now on it does not keep the process alive. Whoever waits for it needs a timer. */
  unref(): void {
    const { stdin, stdout, stderr } = this.child;
    this.child.unref();
    for (const stream of [stdin, stdout, stderr]) (stream as Socket | null)?.unref();
  }

  /** A program that runs as root cannot be killed, so the agent ends when its input does. */
  close(reason = new PeerEnded('the connection was closed')): void {
    if (this.end) return;
    this.end = reason;
    this.child.stdin?.destroy();
    this.child.kill();
    this.unref();
    this.resolveEnded(reason);
    this.onData();
  }

  private putBack(bytes: Buffer): void {
    if (bytes.length > 0) this.chunks.unshift(bytes);
    this.available += bytes.length;
  }

  private async moreData(): Promise<void> {
    while (!this.end && this.available === 0) {
      await new Promise<void>((resolve) => {
        this.onData = resolve;
      });
    }
    if (this.end) throw this.end;
  }

  private lastComplaint(): string {
    const lines = this.complaints.split(/[\r\n]+/).filter((line) => line.trim() !== '');
    return (
      printable(
        lines
          .slice(-2)
          .map((line) => line.replace(/\.$/, ''))
          .join('. '),
      ) || 'the connection has ended'
    );
  }
}
