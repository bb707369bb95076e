import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSession, VIEW } from '../../../test/session';
import { makeTree } from '../../../test/trees';
import { writeAtomically } from './write-file';

test('Export refuses the file that is open, under another name too', async () => {
  const folder = makeTree();
  const [scan, path] = [join(folder, 'scan'), join(folder, 'twin')];
  fs.copyFileSync(join(__dirname, '../../../test/fixtures/version-1.dirscope'), scan);
  fs.linkSync(scan, path);

  const destination = { label: path, path, write: (chunks) => writeAtomically(path, chunks) };
  const { service } = await openSession(scan, { chooseDestination: async () => destination });
  const exporting = service.export({ subject: { kind: 'ncdu' }, view: VIEW, separator: ',' });

  await expect(exporting).rejects.toThrow('would be lost');
  expect(fs.readFileSync(path)).toEqual(fs.readFileSync(scan));
});
