import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dirscope } from '../test/command';
import { makeTree } from '../test/trees';

function write(command: string, name: string) {
  const file = join(makeTree(), name);
  const { status, stderr } = dirscope([...command.split(' '), makeTree({ one: 1 }), '-o', file]);
  expect(status).toBe(0);
  expect(fs.statSync(file).size).toBeGreaterThan(0);
  return stderr;
}

test.each([
  ['export', 'sizes.xlsx', 'CSV'],
  ['export', 'sizes.PDF', 'CSV'],
  ['export', 'sizes.csv.gz', 'CSV'],
  ['export --json', 'sizes.json', 'CSV'],
  ['export --format ncdu', 'sizes.csv', "ncdu's JSON"],
  ['save', 'sizes.html', 'a Dirscope snapshot'],
])('%s -o %s says that the file holds %s', (command, name, format) => {
  expect(write(command, name)).toContain(`${name} holds ${format},`);
});

test.each([
  ['export', 'sizes.CSV'],
  ['export', 'sizes.txt'],
  ['export --separator tab', 'sizes.tsv'],
  ['export --format ncdu', 'sizes.json'],
  ['save', 'sizes.2024-01-31'],
])('%s -o %s says nothing', (command, name) => {
  expect(write(command, name)).toBe('');
});
