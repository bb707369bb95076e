/** The manual's examples run. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, PROJECT } from '../test/command';
import { makeTree, shell } from '../test/trees';
import { isLinux } from '../test/truth';

function examples(page: string, language: string): string {
  const text = fs.readFileSync(join(PROJECT, page), 'utf8');
  const blocks = text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'));
  return Array.from(blocks, ([, code]) => code).join('\n');
}

test.runIf(isLinux)("the command's", () => {
  const script = `set -o pipefail; dirscope() { "${process.execPath}" "${CLI}" "$@"; }\n${examples('docs/command.md', 'sh')}`;
  expect(shell(makeTree(), script)).toMatch(/On disk.*unchanged.*On disk/s);
});

test.runIf(isLinux)("the library's", () => {
  const input = examples('docs/library.md', 'js');
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module'], {
    cwd: PROJECT,
    input,
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
  expect(stdout).toMatch(/include directory.*stdio\.h\n/s);
});
