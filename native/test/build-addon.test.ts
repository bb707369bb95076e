/** scripts/build-addon.mjs, on an addon of one line. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../../test/command';
import { makeTree } from '../../test/trees';
import { testsAll } from '../../test/truth';

function makeCheckout(): string {
  const folder = makeTree({
    native: {
      'binding.gyp': '{ "targets": [{ "target_name": "dirscope", "sources": ["src/one.cc"] }] }',
      src: { 'one.cc': '#include <node_api.h>\n' },
    },
  });
  fs.cpSync(join(PROJECT, 'scripts'), join(folder, 'scripts'), { recursive: true });
  fs.symlinkSync(join(PROJECT, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}

function build(checkout: string, args: string[], { node = process.execPath, env = {} } = {}) {
  return spawnSync(node, [join(checkout, 'scripts/build-addon.mjs'), ...args], {
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
}

test.runIf(testsAll)("it builds when Node's path has a space", () => {
  const prefix = join(makeTree({ 'Application Support': { bin: {} } }), 'Application Support');
  const node = join(prefix, 'bin/node');
  fs.copyFileSync(process.execPath, node);
  fs.symlinkSync(join(dirname(process.execPath), '../include'), join(prefix, 'include'));

  const { status, stderr } = build(makeCheckout(), [], { node });
  expect(status, stderr).toBe(0);
});

test.runIf(testsAll)('a failed compile is tried again only on request, or after an edit', () => {
  const checkout = makeCheckout();
  const start = () => build(checkout, ['--optional'], { env: { CXX: 'false' } });
  expect(start()).toMatchObject({ status: 0, stderr: expect.stringContaining('build:addon') });
  expect(start()).toMatchObject({ status: 0, stderr: '' });

  fs.appendFileSync(join(checkout, 'native/src/one.cc'), '\n');
  expect(start().stderr).toContain('Compiling');

  expect(build(checkout, []).status).toBe(0);
  expect(fs.existsSync(join(checkout, 'native/build/Release/dirscope.node'))).toBe(true);
});
