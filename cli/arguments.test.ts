import { expect, onTestFinished, test } from 'vitest';
import { makeTree } from '../test/trees';
import { commandFirst } from './arguments';
import { createProgram } from './program';

test.each([
  ['suggest', './suggest'],
  ['--exclude a suggest --threads=2', '--exclude a --threads=2 ./suggest'],
  ['suggest suggest', 'suggest suggest'],
  ['suggest --help', 'suggest --help'],
  ['--json suggest .', 'suggest --json .'],
])('beside a folder named suggest, "%s" means "%s"', (typed, meant) => {
  const start = process.cwd();
  process.chdir(makeTree({ suggest: {} }));
  onTestFinished(() => process.chdir(start));
  expect(commandFirst(typed.split(' '), createProgram()).join(' ')).toBe(meant);
});
