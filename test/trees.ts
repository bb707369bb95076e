/** Real folders for tests to scan. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A number is a file of that many bytes, and a string one with that text. */
export type Spec = { [name: string]: Spec | number | string | ((path: string) => void) };

export const symlinkTo = (target: string) => (path: string) => fs.symlinkSync(target, path);

/** The original is named relative to the link's folder, and must come earlier in the spec. */
export const hardLinkTo = (original: string) => (path: string) =>
  fs.linkSync(join(path, '..', original), path);

export const dated = (bytes: number, date: string) => (path: string) => {
  fs.writeFileSync(path, Buffer.alloc(bytes, 1));
  fs.utimesSync(path, new Date(date), new Date(date));
};

export function fill(folder: string, spec: Spec): string {
  fs.mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(spec)) {
    const path = join(folder, name);
    if (typeof content === 'function') content(path);
    else if (typeof content === 'object') fill(path, content);
    else fs.writeFileSync(path, typeof content === 'number' ? Buffer.alloc(content, 1) : content);
  }
  return folder;
}

export function manyFiles(count: number, prefix = 'file', bytes = 0): Spec {
  return Object.fromEntries(Array.from({ length: count }, (_, at) => [`${prefix}${at}`, bytes]));
}

const made: string[] = [];
const undoSteps: (() => void)[] = [];

export function beforeRemoval(undo: () => void): void {
  undoSteps.push(undo);
}

/** A new folder that any user may enter. `removeTrees` deletes it. */
export function makeTree(spec: Spec = {}): string {
  const folder = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), 'dirscope-test-')));
  fs.chmodSync(folder, 0o755);
  made.push(folder);
  return fill(folder, spec);
}

export function removeTrees(): void {
  for (const undo of undoSteps.splice(0).reverse()) undo();

  for (const folder of made.splice(0).filter((one) => fs.existsSync(one))) {
    if (process.platform === 'win32') {
      fs.rmSync(folder, { recursive: true, force: true });
    } else {
      // node:fs cannot remove what lies past PATH_MAX.
      execFileSync('chmod', ['-R', 'u+rwx', folder]);
      execFileSync('rm', ['-rf', folder]);
    }
  }
}

/** Runs shell commands in a folder, for what node:fs cannot make. */
export function shell(folder: string, script: string): string {
  return execFileSync('bash', ['-euc', script], { cwd: folder, encoding: 'utf8' });
}
