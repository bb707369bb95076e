/** Trees of the kinds that other tools have got wrong. The library, command and window share them. */
import fs from 'node:fs';
import { join } from 'node:path';
import { hardLinkTo, makeTree, shell, symlinkTo } from './trees';

export const TERABYTE = 10 ** 12;
export const DEPTH = 3000;

export const backups = () =>
  makeTree({
    day1: { data: 100_000, own: 10 },
    day2: { data: hardLinkTo('../day1/data'), again: hardLinkTo('data'), own: 20 },
  });

export function sparse() {
  const root = makeTree({ sparse: 0 });
  fs.truncateSync(join(root, 'sparse'), TERABYTE);
  return root;
}

export function specials() {
  const root = makeTree({ broken: symlinkTo('nowhere'), parent: symlinkTo('.') });
  const listen =
    "require('net').createServer().listen('socket', () => process.kill(process.pid, 9))";
  shell(root, `mkfifo fifo; ("${process.execPath}" -e "${listen}" || true) 2>/dev/null`);
  return root;
}

export function oddNames() {
  const root = makeTree({ '\ufeff': 1, 'line\nbreak': 2, 'quo"te': 3, '\x1b[31mred': 4 });
  shell(root, `mkdir $'caf\\xe9' $'caf\\xe8' café; printf 12345 > $'caf\\xe9/na\\xefve'`);
  return root;
}

/** With five bytes at the bottom. */
export function deep() {
  const root = makeTree();
  const stretch = 'ab/'.repeat(DEPTH / 6);
  shell(
    root,
    `for _ in {1..6}; do mkdir -p ${stretch}; cd -P ${stretch}; done; printf 12345 > end`,
  );
  return root;
}

export function locked() {
  const root = makeTree({ fine: { a: 100 }, parent: { closed: { b: 7 }, listable: { c: 9 } } });
  shell(root, 'chmod 000 parent/closed; chmod 444 parent/listable');
  return root;
}
