/** Brings ssh's questions to the window, through native/src/agent/askpass.cc. Nothing of an answer is kept. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Ask, Question } from '../../../shared/servers';
import { fs } from '../../engine/fs';
import { findProgram } from '../addon/files';

const MAX_QUESTION_LENGTH = 10_000;

export interface Askpass {
  /** For ssh. */
  env: NodeJS.ProcessEnv;
  /** The user has answered a question with Cancel. */
  wasCancelled: boolean;
  close(): void;
}

/** ssh names the kind only of some questions. That about a new host key is known by its choices. */
function kindOf(named: string, text: string): Question['kind'] {
  if (named === 'none') return 'notice';
  return named === 'confirm' || /\(yes\/no[^)]*\)\?|type 'yes', 'no'/.test(text)
    ? 'confirm'
    : 'secret';
}

/** Only the user can reach the socket, since it lies in a folder of its own. */
async function privateAddress(): Promise<{ address: string; folder?: string }> {
  if (process.platform === 'win32')
    return { address: `\\\\.\\pipe\\dirscope-${randomBytes(16).toString('hex')}` };

  const folder = await fs.promises.mkdtemp(join(tmpdir(), 'dirscope-'));
  return { address: join(folder, 'ask'), folder };
}

/** Without an address, or without the program, each question gets no answer. ssh never turns to a terminal. */
export function envForAsking(address?: string): NodeJS.ProcessEnv {
  return {
    // Before OpenSSH 8.4, ssh asks a program only if there is a DISPLAY.
    DISPLAY: ':0',
    ...process.env,
    SSH_ASKPASS: findProgram('dirscope-askpass') ?? 'false',
    SSH_ASKPASS_REQUIRE: 'force',
    DIRSCOPE_ASKPASS: address,
  };
}

/** `onCancel` should end ssh, which would otherwise ask again. */
export async function startAskpass(
  server: string,
  ask: Ask,
  onCancel: () => void,
): Promise<Askpass> {
  const { address, folder } = await privateAddress();

  async function answer(socket: Socket, named: string, text: string): Promise<void> {
    const withdrawn = new AbortController();
    socket.on('close', () => withdrawn.abort());

    const kind = kindOf(named, text);
    const reply = await ask({ server, text, kind }, withdrawn.signal).catch(() => undefined);
    if (reply !== undefined) socket.end(`${reply.replace(/[\r\n]/g, '')}\n`);
    else if (!withdrawn.signal.aborted) {
      askpass.wasCancelled = true;
      onCancel();
    }
  }

  const sockets = new Set<Socket>();
  const listener = createServer((socket) => {
    let received = '';
    sockets.add(socket);
    socket.on('error', () => {});
    socket.setEncoding('utf8').on('data', (more: string) => {
      received += more;
      const [named, text, rest] = received.split('\0');
      if (received.length > MAX_QUESTION_LENGTH || rest) socket.destroy();
      else if (rest === '') void answer(socket, named, text);
    });
  });
  await once(listener.listen(address), 'listening');

  const askpass: Askpass = {
    env: envForAsking(address),
    wasCancelled: false,
    close() {
      listener.close();
      for (const socket of sockets) socket.destroy();
      if (folder) fs.rmSync(folder, { recursive: true, force: true });
    },
  };
  return askpass;
}
