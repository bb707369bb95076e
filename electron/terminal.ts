/** Opens a terminal in a folder. The folder is only ever its working directory, or an absolute path. */
import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

const LINUX_TERMINALS = [
  ...['xdg-terminal-exec', 'x-terminal-emulator', 'gnome-terminal', 'kgx', 'konsole'],
  ...['xfce4-terminal', 'alacritty', 'kitty', 'foot', 'xterm'],
];

async function start(program: string, args: string[], options: SpawnOptions = {}): Promise<void> {
  const child = spawn(program, args, { detached: true, stdio: 'ignore', ...options });
  child.unref();
  await once(child, 'spawn');
}

/** Only absolute folders of the PATH count, so that a program in the opened folder is never run. */
function findLinuxTerminal(): string {
  const { PATH = '', TERMINAL } = process.env;
  const folders = PATH.split(delimiter).filter(isAbsolute);
  const found = [...(TERMINAL ? [TERMINAL] : []), ...LINUX_TERMINALS]
    .flatMap((name) => (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))))
    .find(existsSync);

  if (!found) throw new Error('No terminal was found. Name yours in the TERMINAL variable.');
  return found;
}

export async function openTerminal(folder: string): Promise<void> {
  if (process.platform === 'darwin') return start('/usr/bin/open', ['-a', 'Terminal', folder]);
  if (process.platform !== 'win32') return start(findLinuxTerminal(), [], { cwd: folder });

  // Only `start` gives the prompt a window of its own.
  const prompt = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32/cmd.exe');
  return start(prompt, ['/d', '/c', 'start', '""', `"${prompt}"`], {
    cwd: folder,
    windowsVerbatimArguments: true,
  });
}
